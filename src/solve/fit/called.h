// A function that is called back, and which unknowns each of its residuals depends on. Unknowns of
// one colour share no residual, so one call shows the effect of them all.
#ifndef PS_SOLVE_FIT_CALLED_H
#define PS_SOLVE_FIT_CALLED_H

#include "base/watch.h"
#include "linalg/pattern.h"
#include "solve/problem.h"

typedef struct {
  int64_t used, limit;
  bool spent; // why an evaluation gave PS_INTERRUPTED: it would have passed the limit
  const ps_watch *watch;
} ps_budget;

// Counts an evaluation that is about to be made.
static inline ps_status ps_budget_spend(ps_budget *budget) {
  budget->spent = budget->used >= budget->limit;
  if (budget->spent) return PS_INTERRUPTED;
  budget->used++;
  return ps_poll(budget->watch);
}

typedef struct {
  const ps_problem *problem;
  ps_budget *budget;
  int m, n;
  ps_coordinate *point;
  double *f, *near[2]; // the residuals at some point, and at two beside it
  ps_pattern pattern;  // what each residual has been seen to depend on
  int *colour, colour_count;
} ps_called;

ps_status ps_called_init(ps_called *called, const ps_problem *problem, ps_budget *budget);
void ps_called_free(ps_called *called); // safe when zeroed, and after a failed init

// At called->point.
ps_status ps_called_evaluate(ps_called *called, double *f);

// Adds to the pattern what the residuals depend on around x.
ps_status ps_called_survey(ps_called *called, const double *x, bool *grew);

#endif
