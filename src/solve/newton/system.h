// A problem's equations as one function with a Jacobian, whether they come from the tape or from
// a callback. Every evaluation passes through here, is counted, and polls the watch.
#ifndef PS_SOLVE_NEWTON_SYSTEM_H
#define PS_SOLVE_NEWTON_SYSTEM_H

#include <float.h>
#include <math.h>

#include "expr/enclosure.h"
#include "expr/mean_value.h"
#include "expr/point.h"
#include "solve/newton/lattice.h"

typedef struct {
  const ps_problem *problem;
  int m, n; // equations and unknowns
  ps_cursor *cursor;
  const ps_watch *watch;
  // If set, the callback sees only members of these: it may use %, or index a table.
  const ps_lattice *lattices;
  int *left_out, left_out_count; // equations of the tape whose residuals and slopes are given as 0

  ps_meter meter; // if set, it hears of every evaluation too
  int64_t evaluations, budget;
  bool spent; // why an evaluation gave PS_INTERRUPTED: it would have passed the budget

  ps_evaluator point;
  ps_enclosure enclosure;
  ps_exact *exact; // made on first use
  ps_interval *box;
  ps_coordinate *coordinates;
  double *moved_x, *moved_f;
} ps_system;

ps_status ps_system_init(ps_system *system, const ps_problem *problem, ps_cursor *cursor,
                         const ps_watch *watch);
void ps_system_free(ps_system *system); // safe when zeroed, and after a failed init

// Counts an evaluation that is about to be made.
ps_status ps_system_count(ps_system *system);

// The residuals; NaN where they are undefined.
ps_status ps_system_evaluate(ps_system *system, const double *x, double *f);

typedef struct {
  bool integers;             // every residual is one
  bool rounded, underflowed; // by the processor's flags
} ps_arithmetic_used;

// The callback's residuals alone, and how it came by them.
ps_status ps_system_call(ps_system *system, const ps_coordinate *x, double *f,
                         ps_arithmetic_used *used);

// The finite Jacobian at x, which was evaluated last and gave f. Differences stand in for missing
// or infinite derivatives. They stay in [lo, hi] and well within `reach` units of x.
ps_status ps_system_jacobian(ps_system *system, const double *x, const double *f, const double *lo,
                             const double *hi, double reach, double *jacobian);

// Encloses the tape over x(1 +- spread), leaving whole values of discrete unknowns as they are.
// *regular is false if the box holds a pole or lies outside the domain.
ps_status ps_system_enclose(ps_system *system, const double *x, double spread, bool *regular);

// Evaluates the tape exactly: for a verdict on it all, or if that is NULL, for ps_exact_verdict.
ps_status ps_system_evaluate_exactly(ps_system *system, const ps_coordinate *x,
                                     ps_verdict *verdict);

// x with its discrete unknowns rounded to integers. It lasts until the next evaluation.
const ps_coordinate *ps_system_coordinates(ps_system *system, const double *x);

// The length on which unknown j is measured near x: its own size, or the box's if that is less.
static inline double ps_unit(const ps_system *system, int j, double x) {
  const ps_range *range = &system->problem->ranges[j];
  return range->lo < range->hi ? ps_min(range->hi - range->lo, fabs(x) + 1) : fabs(x) + 1;
}

// The width of unknown j's range, kept finite.
static inline double ps_range_width(const ps_system *system, int j) {
  const ps_range *range = &system->problem->ranges[j];
  return ps_min(range->hi - range->lo, DBL_MAX);
}

#endif
