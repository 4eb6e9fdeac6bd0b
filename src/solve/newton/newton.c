#include "solve/newton/newton.h"

#include "base/memory.h"
#include "linalg/rotations.h"
#include "solve/accept/root.h"

ps_newton *ps_newton_new(const ps_problem *problem, ps_cursor *cursor, const ps_watch *watch) {
  ps_newton *newton = PS_NEW(ps_newton, 1);
  if (newton == NULL) return NULL;
  newton->candidate = PS_NEW(double, problem->unknown_count);
  newton->halfway = PS_NEW(double, problem->unknown_count);
  if (newton->candidate && newton->halfway &&
      ps_system_init(&newton->system, problem, cursor, watch) == PS_OK &&
      ps_process_init(&newton->process, &newton->system) == PS_OK &&
      ps_vanishing_init(&newton->test, &newton->system) == PS_OK)
    return newton;
  ps_newton_free(newton);
  return NULL;
}

void ps_newton_free(ps_newton *newton) {
  if (newton == NULL) return;
  ps_vanishing_free(&newton->test);
  ps_process_free(&newton->process);
  ps_system_free(&newton->system);
  free(newton->candidate);
  free(newton->halfway);
  free(newton);
}

static ps_status descend(ps_newton *newton, const ps_newton_options *options, double *x,
                         ps_newton_report *report) {
  ps_process *process = &newton->process;
  int64_t before = newton->system.evaluations;
  ps_status status = ps_process_run(process, options, x);
  report->eps0 = process->eps0;
  report->iterations += process->iterations;
  if (newton->system.evaluations > before) report->residual = ps_norm(process->f, newton->system.m);
  PS_TRY(status);

  bool is_root = false;
  if (process->ending != PS_PROCESS_UNDEFINED)
    PS_TRY(ps_confirm_root(newton, options->lo, options->hi, x, &is_root, &report->residual));
  report->ending = is_root                                   ? PS_NEWTON_ROOT
                   : process->ending == PS_PROCESS_UNDEFINED ? PS_NEWTON_UNDEFINED
                   : process->ending == PS_PROCESS_EXHAUSTED ? PS_NEWTON_MAX_ITERATIONS
                                                             : PS_NEWTON_MINIMUM;
  return PS_OK;
}

// The plain sum of squares cannot see an equation that is smaller than another's rounding error.
static bool hides_an_equation(const ps_newton *newton) {
  int m = newton->system.m, n = newton->system.n;
  double least = INFINITY, most = 0;
  for (int i = 0; i < m; i++) {
    double size = ps_norm(newton->process.jacobian + (size_t)i * n, n);
    if (size > 0) least = ps_min(least, size);
    most = ps_max(most, size);
  }
  return m <= n && least < 1e-6 * most;
}

// Goes on with balanced equations, and keeps the result if it is a root.
static ps_status rebalance(ps_newton *newton, ps_newton_options options, double *x,
                           ps_newton_report *report) {
  size_t size = newton->system.n * sizeof *x;
  double *copy = malloc(size);
  if (copy == NULL) return PS_NO_MEMORY;
  memcpy(copy, x, size);
  options.least_squares = false;
  options.max_iterations -= report->iterations;
  ps_newton_report second = *report;
  ps_status status = descend(newton, &options, copy, &second);
  if (status == PS_OK && second.ending == PS_NEWTON_ROOT) {
    memcpy(x, copy, size);
    *report = second;
  }
  free(copy);
  return status;
}

ps_status ps_newton_run(ps_newton *newton, const ps_newton_options *options, double *x,
                        ps_newton_report *report) {
  ps_system *system = &newton->system;
  system->evaluations = 0;
  system->budget = options->max_evaluations;
  system->spent = false;
  newton->test.random = 0; // a run must not depend on the runs before it
  *report = (ps_newton_report){.ending = PS_NEWTON_MAX_ITERATIONS, .residual = NAN};
  ps_status status = descend(newton, options, x, report);
  if (status == PS_OK && options->least_squares && report->ending == PS_NEWTON_MINIMUM &&
      hides_an_equation(newton))
    status = rebalance(newton, *options, x, report);
  report->evaluations = system->evaluations;
  return system->spent ? PS_OK : status;
}
