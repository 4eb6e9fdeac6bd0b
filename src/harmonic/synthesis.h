// The values of a series or a fit.
#ifndef PS_HARMONIC_SYNTHESIS_H
#define PS_HARMONIC_SYNTHESIS_H

#include "harmonic/pieces.h"

// a0 + the sum of a[k] cos phase_k + b[k] sin phase_k
typedef struct {
  double a0;
  const double *a, *b;
  size_t terms;
  const double *frequencies; // phase_k = frequencies[k] p(x), or NULL for (k + 1) theta
  double from, to;           // the ends of one period of theta
} ps_harmonics;

// NaN gives NaN. PS_OUT_OF_RANGE: an x is past PS_MAX_POSITION, or a phase past PS_MAX_PHASE.
ps_status ps_synthesize(const ps_harmonics *harmonics, const double *x, double *y, size_t count,
                        ps_cursor *cursor, const ps_runtime *runtime);

#endif
