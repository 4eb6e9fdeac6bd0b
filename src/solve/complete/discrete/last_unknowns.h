// What the techniques share that solve a polynomial equation outright for its last one or two free
// unknowns: which to solve for, which to fix first, and what that will cost.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_LAST_UNKNOWNS_H
#define PS_SOLVE_COMPLETE_DISCRETE_LAST_UNKNOWNS_H

#include "number/curves/points.h"
#include "solve/complete/technique.h"

typedef struct {
  int unknown_count; // 2; or 1, which is z, while y is 0
  int least_degree;  // of an equation that is worth a look
  double least_cost; // in nanoseconds for one curve; with one unknown, the usual cost
  ps_curve_solver *solve;
} ps_last_method;

// The four parts of a ps_technique.
ps_status ps_last_open(ps_worker *worker, const ps_last_method *method, void **state);
void ps_last_close(void *state);
double ps_last_cost(void *state, const ps_cell *cell);
ps_status ps_last_run(void *state, ps_cell *cell, ps_effect *effect);

#endif
