#include "solve/accept/root.h"

#include <fenv.h>

#include "linalg/rotations.h"

static const double MAX_DENSE = 1e6; // entries of a Jacobian that is worth making for a last touch
static const double REACH = 1e-7;    // in units: a process ends no further from its root

ps_status ps_probe_prepare(ps_newton *newton) {
  return newton->process.system != NULL ? PS_OK
                                        : ps_process_init(&newton->process, &newton->system);
}

// At a singular root, the noise in one equation can hide the others from the process. So this step
// leaves alone the equations that vanish already, and the directions that are badly determined.
static ps_status correct(ps_newton *newton, double reach, double *x, bool *moved) {
  ps_process *p = &newton->process;
  const ps_vanishing *test = &newton->test;
  ps_system *system = &newton->system;
  *moved = false;
  if ((double)system->m * system->n > MAX_DENSE) return PS_OK;
  PS_TRY(ps_probe_prepare(newton));
  PS_TRY(ps_system_evaluate(system, x, p->trial_f));
  if (!isfinite(ps_norm(p->trial_f, system->m))) return PS_OK;
  PS_TRY(ps_system_jacobian(system, x, p->trial_f, test->lo, test->hi, 1, p->jacobian));
  for (int i = 0; i < system->m; i++)
    if (test->vanishes[i]) p->trial_f[i] = 0;
  ps_step_restart(&p->step, true);
  ps_step_scale_by_units(&p->step, x);
  PS_TRY(ps_step_prepare(&p->step, x, p->trial_f, p->jacobian, NULL, test->lo, test->hi));
  if (!(p->step.rho > 0)) return PS_OK;
  PS_TRY(ps_step_solve(&p->step, 0, INFINITY, 1e-5, p->delta));
  for (int j = 0; j < system->n; j++)
    if (fabs(p->delta[j]) > reach * ps_unit(system, j, x[j])) return PS_OK;
  for (int j = 0; j < system->n; j++) {
    double corrected = ps_clamp(x[j] + p->delta[j], test->lo[j], test->hi[j]);
    *moved |= corrected != x[j];
    x[j] = corrected;
  }
  return PS_OK;
}

ps_status ps_settle(ps_newton *newton, const double *lo, const double *hi, double reach, double *x,
                    bool *vanishes) {
  newton->test.lo = lo;
  newton->test.hi = hi;
  bool moved = true;
  for (int round = 0; moved; round++) {
    PS_TRY(ps_vanishes(&newton->test, x, vanishes));
    if (*vanishes || reach == 0 || round == 2) break;
    PS_TRY(correct(newton, reach, x, &moved));
  }
  return PS_OK;
}

// Sets `candidate` to x with zeros for the coordinates below `limit` units, and counts those.
static int zero_small(ps_newton *newton, const double *x, double limit) {
  int count = 0;
  for (int j = 0; j < newton->system.n; j++) {
    bool small = x[j] != 0 && fabs(x[j]) < limit * ps_unit(&newton->system, j, x[j]) &&
                 newton->test.lo[j] <= 0 && newton->test.hi[j] >= 0;
    newton->candidate[j] = small ? 0 : x[j];
    newton->halfway[j] = small ? x[j] / 2 : x[j];
    count += small;
  }
  return count;
}

// Iterates never come within a few ulps of a coordinate that is 0, so zeros are tried outright.
// If x is a root as it stands, they must belong to the same root.
static ps_status try_zeros(ps_newton *newton, double *x, bool *vanishes) {
  static const double limits[] = {1e-4, 1e-7, 1e-14, 1e-28};
  ps_vanishing *test = &newton->test;
  double residual = ps_norm(test->f, newton->system.m);
  int last_count = 0;
  for (size_t k = 0; k < sizeof limits / sizeof *limits; k++) {
    int count = zero_small(newton, x, limits[k]);
    bool certain = limits[k] <= 1e-14 || !*vanishes, fits = true;
    if (count == 0) break;
    if (count == last_count && (limits[k] != 1e-14 || !*vanishes)) continue;
    last_count = count;
    if (!certain) PS_TRY(ps_vanishes(test, newton->halfway, &fits));
    if (fits) PS_TRY(ps_vanishes(test, newton->candidate, &fits));
    if (fits && *vanishes && newton->system.problem->callback != NULL)
      fits = ps_norm(test->f, newton->system.m) <= 8 * residual;
    if (!fits) continue;
    memcpy(x, newton->candidate, newton->system.n * sizeof *x);
    *vanishes = true;
    return PS_OK;
  }
  return last_count > 0 && *vanishes ? ps_vanishes(test, x, vanishes) : PS_OK;
}

// Near a 0 that is no root, as for x^9 / x, the residuals can vanish by underflow alone.
static ps_status rule_out_underflow(ps_newton *newton, const double *x, bool *is_root) {
  if (zero_small(newton, x, 1e-14) == 0) return PS_OK;
  feclearexcept(FE_UNDERFLOW);
  PS_TRY(ps_system_evaluate(&newton->system, x, newton->test.ahead));
  *is_root = !fetestexcept(FE_UNDERFLOW);
  return PS_OK;
}

ps_status ps_probe_settle(ps_newton *newton, double *x, bool *vanishes) {
  PS_TRY(ps_is_promising(&newton->test, x, vanishes));
  if (!*vanishes) return PS_OK;
  PS_TRY(ps_settle(newton, newton->test.lo, newton->test.hi, REACH, x, vanishes));
  PS_TRY(try_zeros(newton, x, vanishes));
  return *vanishes ? rule_out_underflow(newton, x, vanishes) : PS_OK;
}

// Whether the process came near enough to a root for closer looks to be worth their cost.
static bool is_promising(const ps_process *process) {
  if (process->iterations == 0 || !process->step.balanced) return true;
  for (int i = 0; i < process->system->m; i++)
    if (fabs(process->step.weight[i] * process->f[i]) > 1e-5) return false;
  return true;
}

ps_status ps_confirm_root(ps_newton *newton, const double *lo, const double *hi, double *x,
                          bool *is_root, double *residual) {
  size_t size = newton->system.n * sizeof *x;
  double *moved = newton->process.trial_x;
  memcpy(moved, x, size);
  PS_TRY(ps_settle(newton, lo, hi, is_promising(&newton->process) ? 1e-7 : 0, moved, is_root));
  PS_TRY(try_zeros(newton, moved, is_root));
  if (*is_root) PS_TRY(rule_out_underflow(newton, moved, is_root));
  if (*is_root) PS_TRY(ps_rises_around(&newton->test, moved, is_root));
  if (!*is_root) return PS_OK;
  memcpy(x, moved, size);
  *residual = ps_norm(newton->test.f, newton->system.m);
  return PS_OK;
}
