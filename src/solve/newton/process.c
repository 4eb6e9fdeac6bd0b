#include "solve/newton/process.h"

#include "base/memory.h"
#include "linalg/rotations.h"
#include "solve/newton/regularizer.h"

static const double CUTOFF = 4 * DBL_EPSILON; // smaller singular values are rounding errors
// Even toward a multiple root each step gains more than half, so an average of CRAWL leads to none.
static const double CRAWL = 0.08, NEWEST_WEIGHT = 0.6;
static const double FAR_FROM_ROOT = 1e-5; // in units: even a multiple root is approached closer
static const double GROWTH = 4; // of the radius: a run that leaps astray costs only its start
enum { MAX_FAILURES = 5 };      // by then the radius has fallen a thousandfold
// Steps toward a root of multiplicity k have the ratio 1 - 1/k, and down an exponential 1. They
// must be parallel to 6 degrees, and the ratio steady. Near 1 their unsure sum is capped.
static const double LEAST_RATIO = 0.4, STEADY = 0.02, PARALLEL = 0.99, ENDLESS = 0.97, LONGEST = 32;
static const double SLOW_SHARE = 0.03;   // of a series with the ratio ENDLESS: its first term
static const double SHORT_OF_SUM = 0.99; // a series may also point between two simple roots
static const double NEARLY_ALL = 0.9; // of the radius, or of the sum: the rest is the model's error
static const double NEGLIGIBLE = 1e-20; // in units: a step that only an unknown near 0 can show

typedef struct {
  ps_process *process;
  const ps_newton_options *options;
  double *x;
  bool ended, tried_zero;
  double n;           // the paper's N, which ties the regularizer to the gradient
  double radius;      // the longest scaled step that is trusted
  double log_factor;  // of the extractors at x
  double reach;       // the length of the last step, in units
  double ratio;       // of the last two steps, if they were parallel; otherwise 0
  double recent_gain; // a fading average
} run;

ps_status ps_process_init(ps_process *process, ps_system *system) {
  size_t m = system->m, n = system->n, entries = m * n;
  *process = (ps_process){.system = system};
  process->jacobian = PS_NEW(double, entries);
  process->f = PS_NEW(double, 2 * m + 5 * n);
  if (!process->jacobian || !process->f) return PS_NO_MEMORY;
  process->trial_f = process->f + m;
  process->delta = process->trial_f + m;
  process->previous_delta = process->delta + n;
  process->trial_x = process->previous_delta + n;
  process->pull = process->trial_x + n;
  process->trial_pull = process->pull + n;
  return ps_step_init(&process->step, system);
}

void ps_process_free(ps_process *process) {
  free(process->jacobian);
  free(process->f);
  ps_step_free(&process->step);
}

static ps_status end(run *r, ps_process_ending ending) {
  r->process->ending = ending;
  r->ended = true;
  return PS_OK;
}

static double admissible(const run *r, int j, double x) {
  const ps_system *system = r->process->system;
  double lo = r->options->lo[j], hi = r->options->hi[j];
  x = ps_clamp(ps_clamp(x, -DBL_MAX, DBL_MAX), lo, hi);
  bool snaps = system->lattices != NULL && !system->problem->is_real[j] && lo < hi;
  return snaps ? (double)ps_lattice_nearest(&system->lattices[j], x) : x;
}

// Sets trial_x, and cuts delta to match. Returns the step's length in units, or 0 if it is lost in
// rounding.
static double place_trial(run *r, double stretch) {
  ps_process *p = r->process;
  double length = 0;
  for (int j = 0; j < p->system->n; j++) {
    p->trial_x[j] = admissible(r, j, r->x[j] + stretch * p->delta[j]);
    p->delta[j] = p->trial_x[j] - r->x[j];
    if (fabs(p->delta[j]) > DBL_EPSILON / 4 * fabs(r->x[j]))
      length = ps_max(length, fabs(p->delta[j]) / ps_unit(p->system, j, r->x[j]));
  }
  return length;
}

static void move_to_trial(run *r) {
  ps_process *p = r->process;
  memcpy(r->x, p->trial_x, p->system->n * sizeof(double));
  memcpy(p->f, p->trial_f, p->system->m * sizeof(double));
}

// Evaluates trial_x and moves there if that is better. *gain is the share of the sum of squares
// removed, and not positive after a failure.
static ps_status try_trial(run *r, double length, double *gain) {
  ps_process *p = r->process;
  PS_TRY(ps_system_evaluate(p->system, p->trial_x, p->trial_f));
  double left = ps_step_merit(&p->step, p->trial_f) / p->step.merit, log_factor = 0;
  if (p->extractors != NULL) {
    log_factor = ps_extractors_log(p->extractors, p->trial_x, p->trial_pull);
    left *= exp(log_factor - r->log_factor);
  }
  *gain = isfinite(left) ? (1 - left) * (1 + left) : -3;
  if (*gain <= 0) return PS_OK;
  move_to_trial(r);
  memcpy(p->pull, p->trial_pull, p->system->n * sizeof(double));
  r->log_factor = log_factor;
  r->reach = length;
  r->recent_gain += (*gain - r->recent_gain) * NEWEST_WEIGHT;
  return PS_OK;
}

// Toward a multiple root, or down an exponential, the steps form a geometric series. Returns how
// many times longer than delta the rest of that series is, or 1 if there is none.
static double stretch_of_series(run *r) {
  ps_process *p = r->process;
  double now = 0, before = 0, both = 0;
  for (int j = 0; j < p->system->n; j++) {
    double inverse = 1 / (ps_unit(p->system, j, r->x[j]) * r->reach);
    double u = p->delta[j] * inverse, v = p->previous_delta[j] * inverse;
    now += u * u;
    before += v * v;
    both += u * v;
    p->previous_delta[j] = p->delta[j];
  }
  double previous = r->ratio;
  r->ratio = both > 0 && both * both > PARALLEL * now * before ? both / before : 0;
  bool steady =
      r->ratio > LEAST_RATIO && r->ratio < 1 + STEADY && fabs(r->ratio - previous) < STEADY;
  if (!steady) return 1;
  return r->ratio < ENDLESS ? SHORT_OF_SUM / (1 - r->ratio) : LONGEST;
}

static bool is_close(const run *r, double length) {
  const ps_process *p = r->process;
  // A short step alone proves little on a steep function. Unless the steps shrink fast, the rest of
  // the way may be that of the slowest series.
  double share = p->iterations > 1 && length < r->reach / 4 ? 1 : SLOW_SHARE;
  for (int j = 0; j < p->system->n; j++)
    if (fabs(p->delta[j]) > share * p->resolution[j]) return false;
  return true;
}

static ps_status solve(run *r, double eps) {
  return ps_step_solve(&r->process->step, eps, r->radius, CUTOFF, r->process->delta);
}

static ps_status try_series(run *r, double eps, bool *moved) {
  double stretch = stretch_of_series(r), gain = 0;
  if (stretch == 1 || r->process->step.length > NEARLY_ALL * r->radius) return PS_OK;
  r->ratio = 0;
  PS_TRY(try_trial(r, place_trial(r, stretch), &gain));
  *moved = gain > 0;
  if (!*moved) return solve(r, eps);
  r->radius = ps_max(r->radius, stretch * r->process->step.length);
  r->reach /= 100;
  return PS_OK;
}

// Toward a multiple root at 0, rounding would not stop the steps for hundreds of iterations.
static ps_status try_zero(run *r, bool *moved) {
  ps_process *p = r->process;
  if (r->reach > NEGLIGIBLE || r->tried_zero) return PS_OK;
  r->tried_zero = true;
  for (int j = 0; j < p->system->n; j++) {
    bool tiny = fabs(r->x[j]) < 100 * NEGLIGIBLE * ps_unit(p->system, j, r->x[j]);
    p->trial_x[j] = tiny ? admissible(r, j, 0) : r->x[j];
  }
  PS_TRY(ps_system_evaluate(p->system, p->trial_x, p->trial_f));
  *moved = ps_norm(p->trial_f, p->system->m) == 0;
  if (*moved) move_to_trial(r);
  return PS_OK;
}

// A step that does well also lowers N.
static void learn(run *r, double gain, double foretold) {
  r->radius = ps_next_radius(r->radius, r->process->step.length, gain, foretold, GROWTH);
  if (gain > PS_POOR_GAIN * foretold) r->n /= 4;
}

// One step downhill, or the end.
static ps_status advance(run *r) {
  ps_process *p = r->process;
  double eps = ps_regularizer(p->step.tau, p->step.rho, r->n);
  bool moved = false;
  PS_TRY(try_zero(r, &moved));
  if (moved) return end(r, PS_PROCESS_RESTS);
  PS_TRY(solve(r, eps));
  PS_TRY(try_series(r, eps, &moved));

  for (int failures = 0; !moved; failures++) {
    bool flat = ps_step_forecast(&p->step, p->delta) < 2 * DBL_EPSILON;
    double length = place_trial(r, 1), foretold = ps_step_forecast(&p->step, p->delta), gain = 0;
    if (length == 0 || flat) {
      // Only a step that nothing holds back shows that there is no more to gain.
      if (failures > 0) return end(r, PS_PROCESS_RESTS);
      eps = 0;
      r->radius = INFINITY;
    } else if (p->resolution != NULL && foretold > NEARLY_ALL && is_close(r, length)) {
      memcpy(r->x, p->trial_x, p->system->n * sizeof(double));
      return end(r, PS_PROCESS_CLOSE);
    } else {
      if (foretold > 0) PS_TRY(try_trial(r, length, &gain));
      learn(r, gain, foretold);
      moved = gain > 0;
      if (moved) break;
      if (failures >= MAX_FAILURES) return end(r, PS_PROCESS_RESTS);
      r->radius = ldexp(r->radius, -failures / 2);
      r->ratio = 0;
    }
    PS_TRY(solve(r, eps));
  }
  return PS_OK;
}

static ps_status iterate(run *r) {
  ps_process *p = r->process;
  const ps_newton_options *options = r->options;
  if (ps_norm(p->f, p->system->m) == 0) return end(r, PS_PROCESS_RESTS);
  if (r->recent_gain < CRAWL) return end(r, PS_PROCESS_CRAWLS);
  if (p->iterations >= options->max_iterations) return end(r, PS_PROCESS_EXHAUSTED);

  PS_TRY(
      ps_system_jacobian(p->system, r->x, p->f, options->lo, options->hi, r->reach, p->jacobian));
  PS_TRY(ps_step_prepare(&p->step, r->x, p->f, p->jacobian, p->extractors ? p->pull : NULL,
                         options->lo, options->hi));
  if (!(p->step.rho > 0)) return end(r, PS_PROCESS_RESTS);
  if (p->iterations++ == 0) r->n = ps_n_for(p->step.tau, p->step.rho, p->eps0);
  return advance(r);
}

ps_status ps_process_run(ps_process *process, const ps_newton_options *options, double *x) {
  ps_system *system = process->system;
  run r = {.process = process,
           .options = options,
           .x = x,
           .radius = INFINITY,
           .reach = 1,
           .recent_gain = 1};
  process->iterations = 0;
  process->eps0 = options->eps0 > 0 ? options->eps0 : PS_DEFAULT_EPS0;
  process->ending = PS_PROCESS_UNDEFINED;
  ps_step_forget(&process->step);
  for (int j = 0; j < system->n; j++) {
    x[j] = admissible(&r, j, x[j]);
    process->delta[j] = process->previous_delta[j] = 0;
  }
  PS_TRY(ps_system_evaluate(system, x, process->f));
  if (process->extractors) r.log_factor = ps_extractors_log(process->extractors, x, process->pull);
  if (!isfinite(ps_norm(process->f, system->m) + r.log_factor)) return PS_OK;
  while (!r.ended) PS_TRY(iterate(&r));
  return PS_OK;
}

ps_status ps_process_leap(ps_process *p, const double *lo, const double *hi, double *x,
                          bool *leapt) {
  *leapt = p->ending != PS_PROCESS_UNDEFINED && p->iterations > 0 &&
           ps_step_merit(&p->step, p->f) > FAR_FROM_ROOT;
  if (!*leapt) return PS_OK;
  p->step.length = 0;
  PS_TRY(ps_step_solve(&p->step, 0, INFINITY, CUTOFF, p->delta));
  double longest = 0;
  for (int j = 0; j < p->system->n; j++)
    longest = ps_max(longest, fabs(p->delta[j]) / ps_unit(p->system, j, x[j]));
  *leapt = longest > 0 && isfinite(longest);
  for (int j = 0; *leapt && j < p->system->n; j++)
    x[j] = ps_clamp(x[j] + p->delta[j] / longest, lo[j], hi[j]);
  return PS_OK;
}
