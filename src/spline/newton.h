// The inverse of a spline by the autoregularized Newton method.
#ifndef PS_SPLINE_NEWTON_H
#define PS_SPLINE_NEWTON_H

#include "spline/spline.h"

typedef struct {
  double (*guess)(double y); // gives the start; or NULL, and then
  double start;              // this is the start, with NaN for the default
  double eps0;               // the first regularizer, or 0 for the default
} ps_inversion_options;

typedef struct {
  double x, residual; // |p(x) - y|
  int iterations;
  bool converged;
} ps_inversion;

ps_inversion ps_invert(const ps_spline *spline, ps_cursor *cursor,
                       const ps_inversion_options *options, double y);

// The same x for each argument, or NaN where it did not converge. `in` may be `out`.
ps_status ps_invert_all(const ps_spline *spline, ps_cursor *cursor,
                        const ps_inversion_options *options, const double *in, double *out,
                        size_t n);

#endif
