// Proves that the solutions in a box with infinite ends lie in a smaller one. The proof covers
// every real or integer, also past 2^63 and past the doubles.
#ifndef PS_SOLVE_UNBOUNDED_BOUNDS_H
#define PS_SOLVE_UNBOUNDED_BOUNDS_H

#include "base/watch.h"
#include "solve/problem.h"

// Narrows the box, in about `budget` nanoseconds of estimated work at most, which it adds to *work.
// Sides may stay open. *alive is false if there is no solution.
ps_status ps_prove_bounds(const ps_problem *problem, ps_interval *box, const ps_watch *watch,
                          double budget, double *work, bool *alive);

#endif
