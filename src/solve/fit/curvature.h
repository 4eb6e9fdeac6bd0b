// The second-order test of a point where the gradient of the sum of squares vanishes.
#ifndef PS_SOLVE_FIT_CURVATURE_H
#define PS_SOLVE_FIT_CURVATURE_H

#include "solve/fit/descent.h"

// Makes descent->damping the factor of a Hessian without second derivatives, at descent->here.
// The Jacobian is that of `at`. The unknown `held` takes no part, unless that is negative.
ps_status ps_factor_gauss_newton(ps_descent *descent, const ps_iterate *at, int held);

// After that: a direction at random, along which the residuals change least.
void ps_draw_weak_direction(ps_descent *descent, uint64_t *random, double *direction);

// After that: whether the sum clearly curves upward in every direction that the box leaves free.
// If not, `direction` is one in doubt. `work` has room for three vectors.
ps_status ps_curves_upward(ps_descent *descent, uint64_t *random, double *work, double *direction,
                           bool *upward);

#endif
