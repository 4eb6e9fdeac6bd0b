// Least squares on 1, cos(w p(x)) and sin(w p(x)), in memory that does not grow with the samples.
#ifndef PS_HARMONIC_FIT_H
#define PS_HARMONIC_FIT_H

#include "harmonic/pieces.h"

enum { PS_MAX_FIT_FREQUENCIES = 1000 };

typedef struct {
  const double *x, *y;
  size_t samples; // at least one
  const double *frequencies;
  size_t terms;
  double cutoff; // singular values below this share of the largest count as zero
  double a0, *a, *b;
  double *singular; // 2 terms + 1, falling
  int rank;
  double residual; // the Euclidean norm
} ps_fit;

// Fills all that follows `cutoff`. Among equally good fits it takes the shortest coefficients.
ps_status ps_fit_samples(ps_fit *fit, ps_cursor *cursor, const ps_runtime *runtime);

#endif
