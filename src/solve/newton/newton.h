// One autoregularized Gauss-Newton process on a problem's equations, with every unknown taken as
// real. Inequalities play no part.
#ifndef PS_SOLVE_NEWTON_NEWTON_H
#define PS_SOLVE_NEWTON_NEWTON_H

#include "solve/newton/process.h"

typedef enum {
  PS_NEWTON_ROOT,    // the residuals vanish as far as rounding lets them
  PS_NEWTON_MINIMUM, // no step within the box lowers them, and they do not vanish
  PS_NEWTON_MAX_ITERATIONS,
  PS_NEWTON_UNDEFINED, // at the start
} ps_newton_ending;

typedef struct {
  ps_newton_ending ending;
  double residual; // the Euclidean norm
  double eps0;
  int iterations;
  int64_t evaluations;
} ps_newton_report;

// One thread's workspace, for any number of runs. A problem with a callback needs the calling
// thread.
typedef struct ps_newton ps_newton;

// NULL without memory. The watch may be NULL.
ps_newton *ps_newton_new(const ps_problem *problem, ps_cursor *cursor, const ps_watch *watch);
void ps_newton_free(ps_newton *newton);

// Moves x into the box, and then to the best point that the process reaches.
ps_status ps_newton_run(ps_newton *newton, const ps_newton_options *options, double *x,
                        ps_newton_report *report);

#endif
