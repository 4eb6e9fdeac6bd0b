// The residuals and the Jacobian of a tape. The rows of an equation over data are folded into a
// small triangle as they come, so that memory does not grow with them.
#ifndef PS_SOLVE_FIT_TRACED_H
#define PS_SOLVE_FIT_TRACED_H

#include "solve/fit/jacobian.h"
#include "solve/fit/rowwise.h"

typedef struct {
  ps_rowwise block;
  const ps_watch *watch;
  double *norms;    // of each block
  double **columns; // of the equation at hand
} ps_traced;

// Adds the rows that ps_traced_evaluate fills to a pattern that is still empty.
ps_status ps_traced_init(ps_traced *traced, ps_data_tape data, ps_cursor *cursor,
                         ps_runtime runtime, ps_pattern *pattern);
void ps_traced_free(ps_traced *traced); // safe when zeroed, and after a failed init

// Sets *norm, which is not finite if some residual is undefined. `f` and `jacobian` may be NULL.
ps_status ps_traced_evaluate(ps_traced *traced, const double *x, double *f, ps_jacobian *jacobian,
                             double *norm);

#endif
