// A spline's function over a whole array.
#ifndef PS_SPLINE_BATCH_H
#define PS_SPLINE_BATCH_H

#include "spline/spline.h"

typedef struct {
  const ps_spline *spline;
  ps_spline_function function;
  bool avx2;
  int threads;
} ps_batch;

// Gives the bits that ps_spline_value gives. `in` may be `out`.
ps_status ps_batch_run(const ps_batch *batch, ps_cursor *cursor, const double *in, double *out,
                       size_t n);

#endif
