// A descent sticks at a kink, as of abs or max, since every step crosses it and rises. The sum may
// still fall along the kink. This is for up to PS_FEW_UNKNOWNS.
#ifndef PS_SOLVE_FIT_KINKS_H
#define PS_SOLVE_FIT_KINKS_H

#include "solve/fit/descent.h"

// Linearizes the residuals on a random side of descent->here, if they are *defined there, and
// leaves their gradient.
ps_status ps_pick_side(ps_descent *descent, uint64_t *random, double *gradient, bool *defined);

// The Gauss-Newton step from descent->here that crosses none of the kinks avoided so far.
void ps_constrained_step(ps_descent *descent, double *step);

// If that gradient has jumped right ahead in this direction, later steps keep square to the jump.
ps_status ps_avoid_kink(ps_descent *descent, const double *direction, const double *gradient,
                        bool *found);

#endif
