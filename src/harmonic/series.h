// The expansion of a function in cos k theta and sin k theta, where theta = 2 pi u and
// u = (p(x) - p(from)) / (p(to) - p(from)). Means over u are means under the weight p'(x).
#ifndef PS_HARMONIC_SERIES_H
#define PS_HARMONIC_SERIES_H

#include "harmonic/function.h"
#include "harmonic/pieces.h"

typedef struct {
  double from, to;
  size_t terms;
  double a0, *a, *b;        // a[k - 1] belongs to cos k theta
  double error, max_error;  // of f - series: the root mean square, and the largest seen
  double coefficient_error; // an estimate that holds for every coefficient
} ps_series;

// Fills all that follows `terms`. PS_OUT_OF_RANGE is that of ps_cover.
ps_status ps_expand_in_series(ps_series *series, const ps_integrand *f, ps_cursor *cursor,
                              const ps_runtime *runtime);

#endif
