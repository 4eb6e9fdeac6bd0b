// The least-squares spectrum of uneven samples: Lomb and Scargle's, with a floating mean.
#ifndef PS_HARMONIC_PERIODOGRAM_H
#define PS_HARMONIC_PERIODOGRAM_H

#include "harmonic/pieces.h"

typedef struct {
  const double *x, *y; // y with its mean removed
  size_t samples;      // at least one
  bool through_p;      // the waves are in p(x), not in x
  const double *frequencies;
  size_t count;
  double *power;
} ps_periodogram;

ps_status ps_fill_periodogram(const ps_periodogram *task, ps_cursor *cursor,
                              const ps_runtime *runtime);

#endif
