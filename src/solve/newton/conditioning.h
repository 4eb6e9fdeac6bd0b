// How well the equations determine a point: the singular values of their Jacobian there.
#ifndef PS_SOLVE_NEWTON_CONDITIONING_H
#define PS_SOLVE_NEWTON_CONDITIONING_H

#include "base/watch.h"
#include "solve/problem.h"

// `singular` gets as many values, falling, as there are equations or unknowns, whichever is fewer.
// *nullity, unless NULL, is the number of unknowns less the numerical rank.
ps_status ps_conditioning(const ps_problem *problem, const ps_watch *watch, const double *x,
                          double *singular, int *nullity);

#endif
