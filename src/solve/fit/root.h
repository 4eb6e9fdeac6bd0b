// Whether a fit has come to a root. The gate decides. The plain sum of squares is slow toward a
// multiple root, and cannot see an equation below another's rounding error, so where its dense
// matrices are affordable, the process with balanced equations may finish the way.
#ifndef PS_SOLVE_FIT_ROOT_H
#define PS_SOLVE_FIT_ROOT_H

#include "solve/fit/model.h"

// `problem` is the model's, and x is in its order. x moves only to a root. The process may use up
// to *iterations, which is lowered by as many; with 0 the gate alone is asked.
ps_status ps_finish_root(ps_model *model, const ps_problem *problem, double *x, int *iterations,
                         bool *is_root);

#endif
