// ps.newton: from one start to a root, or to a least sum of squares. Every unknown is real.
#ifndef PS_SOLVE_FIT_FIT_H
#define PS_SOLVE_FIT_FIT_H

#include "solve/fit/descent.h"

typedef enum {
  PS_FIT_ROOT,      // the gate says so
  PS_FIT_MINIMUM,   // the sum of squares cannot fall nearby, within the box
  PS_FIT_LIMIT,     // of the iterations or the evaluations
  PS_FIT_UNDEFINED, // at the start
} ps_fit_ending;

typedef struct {
  const ps_problem *problem;
  ps_model model;
  ps_descent descent;
  double *start, *best; // in the model's order
  double *x;            // in the problem's
  double start_norm, best_norm;
  int iterations;
  ps_fit_ending ending;
} ps_fit;

typedef struct {
  const ps_data_tape *data; // NULL, or all of the problem's equations over arrays of data
  double eps0;              // the first regularizer, for scaled unknowns; 0 picks a default
  int64_t max_evaluations;
} ps_fit_options;

// Moves x0 into the box. The fit must stay where it is, and be freed after a failure too.
ps_status ps_fit_init(ps_fit *fit, const ps_problem *problem, const ps_fit_options *options,
                      ps_cursor *cursor, const ps_watch *watch, const double *x0);
void ps_fit_free(ps_fit *fit);

// Each of these leaves a point in fit->x, and the same, linearized, in fit->descent.here: the best
// that a descent reaches, or the start.
ps_status ps_fit_run(ps_fit *fit, int max_iterations);
ps_status ps_fit_stay(ps_fit *fit);

#endif
