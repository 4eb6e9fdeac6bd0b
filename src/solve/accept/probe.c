#include "solve/accept/probe.h"

#include <fenv.h>

#include "base/memory.h"
#include "linalg/rotations.h"

static const double MAX_DENSE = 1e6; // entries of a Jacobian that is worth making for a last touch
static const double REACH = 1e-7;    // in units: a process ends no further from its root

// Of corrections. At a squared equation each only halves the distance, and to give up between two
// points of one root would count it twice. The later ones must gain, and stay near.
enum { ROUNDS = 2, ROUNDS_BETWEEN_ROOTS = 120 };
static const double GAINING = 0.9, LATER_REACH = 0.1;

static const double WELL_DETERMINED =
    1e-5; // of the largest singular value: above a double root's smear
// In units. Below the first, a process gives up on a multiple root at 0; below ROUNDED_ZERO, a
// coordinate may be the rounding error of the others.
static const double SMALL[] = {1e-4, 1e-7, 1e-14, 1e-28}, ROUNDED_ZERO = 1e-14;

ps_status ps_probe_init(ps_probe *probe, const ps_problem *problem, ps_cursor *cursor,
                        const ps_watch *watch) {
  PS_TRY(ps_system_init(&probe->system, problem, cursor, watch));
  probe->candidate = PS_NEW(double, 2 * (size_t)problem->unknown_count);
  if (probe->candidate == NULL) return PS_NO_MEMORY;
  probe->halfway = probe->candidate + problem->unknown_count;
  return ps_vanishing_init(&probe->test, &probe->system);
}

void ps_probe_free(ps_probe *probe) {
  ps_vanishing_free(&probe->test);
  ps_process_free(&probe->process);
  ps_system_free(&probe->system);
  free(probe->candidate);
}

ps_status ps_probe_prepare(ps_probe *probe) {
  return probe->process.system != NULL ? PS_OK : ps_process_init(&probe->process, &probe->system);
}

// At a singular root, the noise in one equation can hide the others from the process. So this step
// leaves alone the equations that vanish already, and the directions that are badly determined.
static ps_status correct(ps_probe *probe, double reach, double *x, bool *moved) {
  ps_process *p = &probe->process;
  const ps_vanishing *test = &probe->test;
  ps_system *system = &probe->system;
  *moved = false;
  if ((double)system->m * system->n > MAX_DENSE) return PS_OK;
  PS_TRY(ps_probe_prepare(probe));
  PS_TRY(ps_system_evaluate(system, x, p->trial_f));
  if (!isfinite(ps_norm(p->trial_f, system->m))) return PS_OK;
  PS_TRY(ps_system_jacobian(system, x, p->trial_f, test->lo, test->hi, 1, p->jacobian));
  for (int i = 0; i < system->m; i++)
    if (test->vanishes[i]) p->trial_f[i] = 0;
  ps_step_forget(&p->step);
  ps_step_scale_by_units(&p->step, x);
  PS_TRY(ps_step_prepare(&p->step, x, p->trial_f, p->jacobian, NULL, test->lo, test->hi));
  if (!(p->step.rho > 0)) return PS_OK;
  PS_TRY(ps_step_solve(&p->step, 0, INFINITY, WELL_DETERMINED, p->delta));
  for (int j = 0; j < system->n; j++)
    if (fabs(p->delta[j]) > reach * ps_unit(system, j, x[j])) return PS_OK;
  for (int j = 0; j < system->n; j++) {
    double corrected = ps_clamp(x[j] + p->delta[j], test->lo[j], test->hi[j]);
    *moved |= corrected != x[j];
    x[j] = corrected;
  }
  return PS_OK;
}

static double largest_miss(const ps_vanishing *test) {
  double largest = 0;
  for (int i = 0; i < test->system->m; i++)
    if (!test->vanishes[i]) largest = ps_max(largest, fabs(test->f[i]));
  return largest;
}

ps_status ps_probe_correct(ps_probe *probe, double reach, double *x, bool *vanishes) {
  int rounds = probe->test.allowance != NULL ? ROUNDS_BETWEEN_ROOTS : ROUNDS;
  double miss = INFINITY;
  bool moved = true;
  for (int round = 0; moved; round++) {
    PS_TRY(ps_vanishes(&probe->test, x, vanishes));
    bool gains = largest_miss(&probe->test) < GAINING * miss;
    if (*vanishes || reach == 0 || round == rounds || (round >= ROUNDS && !gains)) break;
    miss = largest_miss(&probe->test);
    PS_TRY(correct(probe, round < ROUNDS ? reach : LATER_REACH * reach, x, &moved));
  }
  return PS_OK;
}

// Sets `candidate` to x with zeros for the coordinates below `limit` units, and counts those.
static int zero_small(ps_probe *probe, const double *x, double limit) {
  int count = 0;
  for (int j = 0; j < probe->system.n; j++) {
    bool small = x[j] != 0 && fabs(x[j]) < limit * ps_unit(&probe->system, j, x[j]) &&
                 probe->test.lo[j] <= 0 && probe->test.hi[j] >= 0;
    probe->candidate[j] = small ? 0 : x[j];
    probe->halfway[j] = small ? x[j] / 2 : x[j];
    count += small;
  }
  return count;
}

// Iterates never come within a few ulps of a coordinate that is 0, so zeros are tried outright.
// If x is a root as it stands, they must belong to the same root.
static ps_status try_zeros(ps_probe *probe, double *x, bool *vanishes) {
  ps_vanishing *test = &probe->test;
  double residual = ps_norm(test->f, probe->system.m);
  int last_count = 0;
  for (size_t k = 0; k < sizeof SMALL / sizeof *SMALL; k++) {
    int count = zero_small(probe, x, SMALL[k]);
    bool certain = SMALL[k] <= ROUNDED_ZERO || !*vanishes, fits = true;
    if (count == 0) break;
    if (count == last_count && (SMALL[k] != ROUNDED_ZERO || !*vanishes)) continue;
    last_count = count;
    if (!certain) PS_TRY(ps_vanishes(test, probe->halfway, &fits));
    if (fits) PS_TRY(ps_vanishes(test, probe->candidate, &fits));
    if (fits && *vanishes && probe->system.problem->callback != NULL)
      fits = ps_norm(test->f, probe->system.m) <= 8 * residual;
    if (!fits) continue;
    memcpy(x, probe->candidate, probe->system.n * sizeof *x);
    *vanishes = true;
    return PS_OK;
  }
  return last_count > 0 && *vanishes ? ps_vanishes(test, x, vanishes) : PS_OK;
}

// Near a 0 that is no root, as for x^9 / x, the residuals can vanish by underflow alone.
static ps_status rule_out_underflow(ps_probe *probe, const double *x, bool *is_root) {
  if (zero_small(probe, x, ROUNDED_ZERO) == 0) return PS_OK;
  feclearexcept(FE_UNDERFLOW);
  PS_TRY(ps_system_evaluate(&probe->system, x, probe->test.ahead));
  *is_root = !fetestexcept(FE_UNDERFLOW);
  return PS_OK;
}

ps_status ps_probe_settle(ps_probe *probe, double *x, bool *vanishes) {
  PS_TRY(ps_is_promising(&probe->test, x, vanishes));
  if (!*vanishes) return PS_OK;
  PS_TRY(ps_probe_correct(probe, REACH, x, vanishes));
  PS_TRY(try_zeros(probe, x, vanishes));
  return *vanishes ? rule_out_underflow(probe, x, vanishes) : PS_OK;
}
