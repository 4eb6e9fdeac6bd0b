#include "solve/fit/descent.h"

#include "base/memory.h"
#include "linalg/rotations.h"
#include "solve/newton/regularizer.h"

// A step that weakens some unknown's effect this much more than the residuals heads for a plateau.
// Shorter ones are tried, but only a few, since a slope may also vanish at once, as that of max.
static const double COLLAPSE = 0.1;
enum { MAX_COLLAPSES = 8 };
// A scale fades with each step. One that never did would hold an unknown to the caution of the
// start.
static const double FADING = 0.7;
static const double SHORT_STEP = 0.01; // of the start's own length: it nearly follows the gradient
static const double FAITHFUL = 0.95; // of the gain foretold: it excuses a first step longer than x
// A step that promises more is in no narrow valley, and correcting it tends to leap over a pole.
static const double SLOW = 0.3;
// A step that gains what was foretold, to this share, shows no curvature, and earns a longer next
// one.
static const double STRAIGHT = 1e-3, GROWTH = 2, STRAIGHT_GROWTH = 8;
// So many steps in a row that each gain less than this share show what J'J leaves out.
static const double CRAWL = 0.02;
enum { CRAWLS = 3 };
// Changes of the norm below this many times its noise, or this share of it, are not believed.
static const double NOISE_MARGIN = 8, LEAST_GAIN = 1e-13;
// Then a step must shrink the removable part of the residuals instead, at least to this.
static const double CONTRACTION = 0.9;
// A minimum is reached when so little is removable, and the step is as short beside each unknown.
static const double CONVERGED = 1e-10;

ps_status ps_descent_init(ps_descent *descent, ps_model *model, double eps0) {
  *descent = (ps_descent){model, .reach = PS_NEW(double, model->n), .eps0 = eps0};
  if (descent->reach == NULL) return PS_NO_MEMORY;
  PS_TRY(ps_damping_init(&descent->damping, model));
  PS_TRY(ps_secants_init(&descent->secants, model->n));
  PS_TRY(ps_iterate_init(&descent->here, model->n));
  return ps_iterate_init(&descent->trial, model->n);
}

void ps_descent_free(ps_descent *descent) {
  free(descent->reach);
  ps_secants_free(&descent->secants);
  ps_damping_free(&descent->damping);
  ps_iterate_free(&descent->here);
  ps_iterate_free(&descent->trial);
}

static void rescale(ps_descent *d) {
  const ps_iterate *here = &d->here;
  double *scale = d->damping.scale;
  for (int j = 0; j < d->model->n; j++) {
    if (d->metric == PS_BY_COLUMNS) scale[j] = ps_max(FADING * scale[j], here->length[j]);
    if (d->metric == PS_BY_DISTANCE) scale[j] = 1;
    if (d->metric == PS_BY_SIZES)
      scale[j] = 1 / ps_max(ps_size_of(here->x[j]), scale[j] > 0 ? FADING / scale[j] : 0);
    scale[j] = ps_clamp(scale[j], DBL_MIN, DBL_MAX);
    d->reach[j] = ps_max(d->reach[j], fabs(here->x[j]));
  }
}

static void move_to_trial(ps_descent *d) {
  ps_iterate left = d->here;
  d->here = d->trial;
  d->trial = left;
}

ps_status ps_descent_start(ps_descent *d, const double *x, ps_metric metric) {
  int n = d->model->n;
  memmove(d->trial.x, x, n * sizeof *x);
  PS_TRY(ps_model_visit(d->model, &d->trial));
  move_to_trial(d);
  if (isinf(d->here.norm)) return PS_OK;
  PS_TRY(ps_model_linearize(d->model, &d->here));
  d->metric = metric;
  d->n = d->last_gain = 0;
  d->secants.count = 0;
  d->radius = d->removable = INFINITY;
  for (int j = 0; j < n; j++) d->damping.scale[j] = 0;
  rescale(d);
  for (int j = 0; j < n; j++) d->damping.y[j] = d->damping.scale[j] * d->here.x[j];
  double size = ps_norm(d->damping.y, n);
  if (metric != PS_BY_COLUMNS) d->radius = SHORT_STEP * (size > 0 ? size : 1);
  // Data tempt a long first step toward their mean. Mere equations lose more by caution.
  d->first_radius = size > 0 && d->model->m > n ? size : INFINITY;
  return PS_OK;
}

// Sets trial.x to `from` plus delta, and cuts delta to match. Returns the largest relative change.
static double place_trial(ps_descent *d, const double *from) {
  double *delta = d->damping.delta, change = 0;
  for (int j = 0; j < d->model->n; j++) {
    double x = from[j], lo = d->model->lo[j], hi = d->model->hi[j];
    double moved = delta[j] <= lo - x   ? lo
                   : delta[j] >= hi - x ? hi
                                        : ps_clamp(x + delta[j], lo, hi);
    d->trial.x[j] = ps_clamp(moved, -DBL_MAX, DBL_MAX);
    delta[j] = d->trial.x[j] - x;
    if (delta[j] != 0) change = ps_max(change, fabs(delta[j] / x));
  }
  return change;
}

// The share of the sum of squares that the trial removes.
static double gain_of_trial(const ps_descent *d) {
  double left = d->trial.norm / d->here.norm;
  return (1 - left) * (1 + left);
}

static bool collapses(const ps_descent *d) {
  double least = COLLAPSE * ps_min(1, d->trial.norm / d->here.norm);
  for (int j = 0; j < d->model->n; j++)
    if (d->trial.length[j] < least * d->here.length[j]) return true;
  return false;
}

// A long step leaves a curved valley, and a shorter one from there often finds its floor again.
static ps_status correct_trial(ps_descent *d) {
  double eps = d->damping.eps, length = d->damping.length;
  PS_TRY(ps_model_linearize(d->model, &d->trial));
  ps_damping_hold(&d->damping, &d->trial);
  PS_TRY(ps_damping_step(&d->damping, &d->trial, eps, length / 2));
  double left = d->trial.norm * sqrt(ps_max(0, 1 - ps_damping_forecast(&d->damping, &d->trial)));
  if (!(left < d->here.norm) || place_trial(d, d->trial.x) == 0) return PS_OK;
  return ps_model_visit(d->model, &d->trial);
}

static bool is_hidden(const ps_descent *d, double gain) {
  return fabs(gain) * d->here.norm < NOISE_MARGIN * d->here.noise;
}

// Where rounding hides the gain in the sum, the gradient still shows the way.
static ps_status try_blindly(ps_descent *d, bool *moved) {
  if (!(d->trial.norm <= d->here.norm + NOISE_MARGIN * d->here.noise)) return PS_OK;
  double before, after;
  PS_TRY(ps_model_linearize(d->model, &d->trial));
  PS_TRY(ps_damping_removable(&d->damping, &d->here, &before));
  PS_TRY(ps_damping_removable(&d->damping, &d->trial, &after));
  *moved = after < CONTRACTION * ps_min(before, d->removable) && !collapses(d);
  if (*moved) d->removable = after;
  return PS_OK;
}

typedef enum { MOVED, FAILED, COLLAPSED, NEGLIGIBLE, AT_MINIMUM } outcome;

// Grades a trial whose gain rounding does not hide, and sets the radius.
static ps_status grade(ps_descent *d, double foretold, double gain, bool may_collapse,
                       outcome *result) {
  double length = ps_min(d->damping.length, d->radius);
  bool is_straight = fabs(gain - foretold) < STRAIGHT * foretold;
  *result = FAILED;
  if (length > d->first_radius && !(gain > FAITHFUL * foretold)) {
    d->radius = d->first_radius;
    d->first_radius = INFINITY;
    return PS_OK;
  }
  if (foretold > 0 && foretold < SLOW && gain < PS_POOR_GAIN * foretold && isfinite(gain)) {
    PS_TRY(correct_trial(d));
    gain = gain_of_trial(d);
  }
  if (gain > 0) {
    PS_TRY(ps_model_linearize(d->model, &d->trial));
    *result = may_collapse || !collapses(d) ? MOVED : COLLAPSED;
  }
  if (*result == COLLAPSED) gain = 0;
  d->radius =
      ps_next_radius(d->radius, length, gain, foretold, is_straight ? STRAIGHT_GROWTH : GROWTH);
  if (gain > PS_POOR_GAIN * foretold) d->n /= 4;
  return PS_OK;
}

static ps_status try_step(ps_descent *d, double eps, bool may_collapse, outcome *result) {
  ps_damping *damping = &d->damping;
  ps_damping_hold(damping, &d->here);
  PS_TRY(ps_damping_step(damping, &d->here, eps, d->radius));
  double change = place_trial(d, d->here.x), foretold = ps_damping_forecast(damping, &d->here);
  if (change < CONVERGED) {
    double removable;
    PS_TRY(ps_damping_removable(damping, &d->here, &removable));
    *result = removable < CONVERGED * d->here.norm ? AT_MINIMUM : NEGLIGIBLE;
    if (change == 0 || *result == AT_MINIMUM) return PS_OK;
  }
  bool is_blind = is_hidden(d, foretold), moved = false;
  if (!(foretold > 0) && !is_blind)
    return grade(d, foretold, 0, may_collapse, result); // the box bent it
  PS_TRY(ps_model_visit(d->model, &d->trial));
  double gain = gain_of_trial(d);
  if (!is_blind || gain > ps_max(LEAST_GAIN, PS_POOR_GAIN * foretold)) {
    PS_TRY(grade(d, foretold, gain, may_collapse, result));
    if (*result == MOVED && !is_blind) d->removable = INFINITY;
    return PS_OK;
  }
  PS_TRY(try_blindly(d, &moved));
  *result = moved ? MOVED : NEGLIGIBLE;
  return PS_OK;
}

static ps_status try_secants(ps_descent *d, bool *moved) {
  ps_damping_hold(&d->damping, &d->here);
  PS_TRY(ps_damping_factor(&d->damping, &d->here, d->damping.eps));
  double foretold = ps_secants_step(&d->secants, &d->damping, &d->here);
  if (!(foretold > 0 && foretold < 1) || place_trial(d, d->here.x) < CONVERGED) return PS_OK;
  PS_TRY(ps_model_visit(d->model, &d->trial));
  if (is_hidden(d, foretold)) return try_blindly(d, moved);
  if (!(gain_of_trial(d) > 0)) return PS_OK;
  PS_TRY(ps_model_linearize(d->model, &d->trial));
  *moved = !collapses(d);
  d->removable = INFINITY;
  return PS_OK;
}

static ps_status try_steps(ps_descent *d, bool *moved) {
  double tau, rho;
  ps_damping_hold(&d->damping, &d->here);
  ps_damping_measure(&d->damping, &d->here, &tau, &rho);
  if (!(rho > 0)) return PS_OK;
  if (d->n == 0) d->n = ps_n_for(tau, rho, d->eps0 * (d->metric == PS_BY_COLUMNS ? 1 : tau));
  double eps = ps_regularizer(tau, rho, d->n);
  outcome result;
  for (int failures = 0, collapses = 0;; failures++) {
    PS_TRY(try_step(d, eps, collapses >= MAX_COLLAPSES, &result));
    if (result == MOVED) break;
    if (result == AT_MINIMUM || (result == NEGLIGIBLE && failures > 0)) return PS_OK;
    collapses += result == COLLAPSED;
    d->radius = ldexp(d->radius, -failures / 2);
    // Only a step that nothing holds back shows that there is no more to gain.
    if (result == NEGLIGIBLE) eps = 0, d->radius = INFINITY;
  }
  *moved = true;
  return PS_OK;
}

ps_status ps_descent_advance(ps_descent *d, bool *moved) {
  *moved = false;
  if (d->secants.count >= CRAWLS) {
    PS_TRY(try_secants(d, moved));
    if (!*moved) d->secants.count = 0;
  }
  if (!*moved) PS_TRY(try_steps(d, moved));
  if (!*moved) return PS_OK;
  d->first_radius = INFINITY;
  d->last_gain = gain_of_trial(d);
  ps_secants_add(&d->secants, &d->here, &d->trial);
  if (d->last_gain > CRAWL) d->secants.count = 0;
  move_to_trial(d);
  rescale(d);
  return PS_OK;
}
