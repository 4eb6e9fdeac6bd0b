// The inverse of a spline by the autoregularized Newton method.
#ifndef PS_SPLINE_NEWTON_H
#define PS_SPLINE_NEWTON_H

#include "spline/spline.h"

typedef struct {
  double x, residual; // |p(x) - y|
  int iterations;
  bool converged;
} ps_newton_inverse;

// A start of NaN, or a first regularizer of 0, asks for the default.
ps_newton_inverse ps_invert_by_newton(const ps_spline *spline, ps_cursor *cursor, double y,
                                      double start, double eps0);

#endif
