#include "solve/fit/escape.h"

#include "base/memory.h"
#include "base/random.h"
#include "solve/fit/curvature.h"
#include "solve/fit/kinks.h"

// A relative slope below this can lower the sum of squares by about its square.
static const double STATIONARY = 1e-6;
static const double LEAST_FALL = 1e-13;  // relative: a long sum is no more accurate
static const double NOISE_LENGTH = 1e-8; // relative: it stirs all roundings, and shows no curvature
static const double NOISE_SPREAD = 1e3; // between the terms of a fit; a greater bend is no rounding
// Relative lengths of a probe. Between the least fall and the rise beyond it lie many rungs.
static const double FIRST_LENGTH = 0x1p-9, RUNG = 16, LONGEST = 8;
// An unknown without effect may have any scale, so it is tried by leaps, up to 1e60 times its size.
static const double LEAP = 256, FARTHEST = 0x1p200;
enum {
  MAX_RUNGS = 56,  // reach below 1e-60
  NOISE_DRAWS = 3, // one may cancel by chance
  KINK_SIDES = 4,  // two kinks that cross have as many
  WEAK_DRAWS = 8,  // each finds the way off a symmetric saddle with an even chance
  PLAIN_DRAWS = 12 // and off a flat point, such as 0 for x y z = 1
};

typedef struct {
  ps_descent *descent;
  int n;
  uint64_t random;
  double *direction, *work;
  double noise;  // of the residuals, at the least
  double margin; // a change of the norm that rounding does not explain
  bool found;
} prober;

typedef enum { LOWER, LEVEL, HIGHER } height;

static void place_along(const prober *p, const double *direction, double length) {
  const ps_descent *d = p->descent;
  for (int j = 0; j < p->n; j++) {
    double x = ps_clamp(d->here.x[j] + length * direction[j], -DBL_MAX, DBL_MAX);
    d->trial.x[j] = ps_clamp(x, d->model->lo[j], d->model->hi[j]);
  }
}

static void place(const prober *p, double length) { place_along(p, p->direction, length); }

static ps_status compare(prober *p, height *found) {
  ps_descent *d = p->descent;
  *found = LEVEL;
  if (memcmp(d->trial.x, d->here.x, p->n * sizeof(double)) == 0) return PS_OK;
  PS_TRY(ps_model_measure(d->model, &d->trial));
  if (fabs(d->trial.norm - d->here.norm) > p->margin)
    *found = d->trial.norm < d->here.norm ? LOWER : HIGHER;
  p->found = *found == LOWER;
  return PS_OK;
}

// From a probe that is lower, goes on for as long as the sum falls.
static ps_status extend(prober *p, double length) {
  ps_descent *d = p->descent;
  for (int rung = 0; rung < MAX_RUNGS; rung++, length *= 2) {
    double least = d->trial.norm;
    place(p, 2 * length);
    PS_TRY(ps_model_measure(d->model, &d->trial));
    if (!(d->trial.norm < least - p->margin)) break;
  }
  place(p, length);
  return PS_OK;
}

static bool is_idle(const prober *p, int j) {
  const ps_iterate *here = &p->descent->here;
  return here->length[j] * ps_descent_size(p->descent, j) <= STATIONARY * here->norm;
}

// Seeks the length at which the sum first changes, by longer probes or by shorter ones.
static ps_status probe_one_way(prober *p, double length, bool all_idle) {
  height first, next;
  place(p, length);
  PS_TRY(compare(p, &first));
  next = first;
  for (int rung = 0; rung < MAX_RUNGS && next == first && !p->found; rung++) {
    length *= first == HIGHER ? 1 / RUNG : fabs(length) < LONGEST ? RUNG : LEAP;
    if (fabs(length) > (all_idle ? FARTHEST : LONGEST)) break;
    place(p, length);
    PS_TRY(compare(p, &next));
  }
  return p->found ? extend(p, length) : PS_OK;
}

static ps_status probe(prober *p) {
  double largest = 0;
  bool all_idle = true;
  for (int j = 0; j < p->n; j++) {
    largest = fmax(largest, fabs(p->direction[j]) / ps_descent_size(p->descent, j));
    all_idle &= p->direction[j] == 0 || is_idle(p, j);
  }
  if (p->found || !(largest > 0 && isfinite(largest))) return PS_OK;
  for (int j = 0; j < p->n; j++)
    p->direction[j] = isnan(p->direction[j]) ? 0 : p->direction[j] / largest;
  PS_TRY(probe_one_way(p, FIRST_LENGTH, all_idle));
  return p->found ? PS_OK : probe_one_way(p, -FIRST_LENGTH, all_idle);
}

// A rate that is far too high leaves a plateau, which ends somewhere toward 0. This shrinks one
// idle unknown, or if `only` is negative, all of them.
static ps_status shrink_idle(prober *p, int only) {
  ps_descent *d = p->descent;
  height found;
  for (int halvings = 1; halvings < MAX_RUNGS && !p->found; halvings += 1 + halvings / 4) {
    for (int j = 0; j < p->n; j++) {
      bool shrinks = (only < 0 || j == only) && is_idle(p, j);
      double x = ldexp(d->here.x[j], shrinks ? -halvings : 0);
      d->trial.x[j] = ps_clamp(x, d->model->lo[j], d->model->hi[j]);
    }
    PS_TRY(compare(p, &found));
    if (found == HIGHER) break;
  }
  return PS_OK;
}

static ps_status probe_axes(prober *p) {
  for (int j = 0, axes = 0; j < p->n && axes < PS_FEW_UNKNOWNS && !p->found; j++) {
    if (p->n > PS_FEW_UNKNOWNS && !is_idle(p, j)) continue;
    axes++;
    memset(p->direction, 0, p->n * sizeof *p->direction);
    p->direction[j] = 1;
    PS_TRY(probe(p));
    PS_TRY(shrink_idle(p, j));
  }
  return shrink_idle(p, -1);
}

// The whole of a step is tried first.
static ps_status probe_step(prober *p) {
  height found;
  ps_constrained_step(p->descent, p->direction);
  place(p, 1);
  PS_TRY(compare(p, &found));
  return probe(p);
}

static ps_status probe_along_kinks(prober *p) {
  ps_descent *d = p->descent;
  for (int side = 0; side < KINK_SIDES && !p->found; side++) {
    bool is_kinked;
    PS_TRY(ps_pick_side(d, &p->random, p->work, &is_kinked));
    for (int k = 0; k < p->n && is_kinked && !p->found; k++) {
      PS_TRY(probe_step(p));
      if (!p->found) PS_TRY(ps_avoid_kink(d, p->direction, p->work, &is_kinked));
    }
  }
  // The edge of a domain has no far side to show which way it runs. Most run along an axis.
  for (int j = 0; j < p->n && !p->found; j++) {
    PS_TRY(ps_factor_gauss_newton(d, &d->here, j));
    PS_TRY(probe_step(p));
  }
  return PS_OK;
}

static ps_status probe_at_random(prober *p) {
  if (!p->found) PS_TRY(ps_factor_gauss_newton(p->descent, &p->descent->here, -1));
  for (int k = 0; k < WEAK_DRAWS + PLAIN_DRAWS && p->n > 1 && !p->found; k++) {
    if (k < WEAK_DRAWS) ps_draw_weak_direction(p->descent, &p->random, p->direction);
    for (int j = 0; k >= WEAK_DRAWS && j < p->n; j++) {
      const ps_descent *d = p->descent;
      double step = ps_random_component(&p->random) * ps_descent_size(d, j);
      bool inward = d->here.x[j] == d->model->lo[j] || d->here.x[j] == d->model->hi[j];
      if (inward) step = d->here.x[j] == d->model->lo[j] ? fabs(step) : -fabs(step);
      p->direction[j] = k % 2 == 0 || is_idle(p, j) ? step : 0;
    }
    PS_TRY(probe(p));
  }
  return PS_OK;
}

// Whether the gradient vanishes. It says nothing of an idle unknown whose scale has never shown, or
// which the box holds.
static bool is_stationary(const prober *p) {
  const ps_descent *d = p->descent;
  const ps_iterate *here = &d->here;
  for (int j = 0; j < p->n; j++) {
    if (d->model->lo[j] == d->model->hi[j]) continue;
    if (is_idle(p, j) && (d->reach[j] == 0 || d->damping.is_held[j])) return false;
    double allowed = STATIONARY * d->damping.scale[j] + here->length[j] * (p->noise / here->norm);
    if (!d->damping.is_held[j] && fabs(here->gradient[j]) > allowed) return false;
  }
  return true;
}

// Terms that cancel may round far more than the Jacobian tells. That shows in the second difference
// of three points just to one side, where no kink or step at the point itself can spoil it.
static ps_status measure_noise(prober *p) {
  ps_descent *d = p->descent;
  for (int draw = 0; draw < NOISE_DRAWS; draw++) {
    double bend = 0;
    for (int j = 0; j < p->n; j++)
      p->work[j] = NOISE_LENGTH * ps_random_component(&p->random) * ps_descent_size(d, j);
    for (int k = 1; k <= 3; k++) {
      place_along(p, p->work, k);
      PS_TRY(ps_model_measure(d->model, &d->trial));
      bend += k == 2 ? -2 * d->trial.norm : d->trial.norm;
    }
    if (fabs(bend) < STATIONARY * d->here.norm + NOISE_SPREAD * p->noise)
      p->margin = ps_max(p->margin, 2 * fabs(bend));
  }
  return PS_OK;
}

// That of the smallest term: an unknown that has run far out must not excuse all the others.
static double least_noise(const prober *p) {
  const ps_iterate *here = &p->descent->here;
  double least = here->noise;
  for (int j = 0; j < p->n; j++)
    if (!is_idle(p, j))
      least = ps_min(least, DBL_EPSILON * here->length[j] * ps_descent_size(p->descent, j));
  return least;
}

static ps_status examine(prober *p, ps_rest *rest) {
  ps_descent *d = p->descent;
  bool upward;
  PS_TRY(ps_factor_gauss_newton(d, &d->here, -1));
  PS_TRY(ps_curves_upward(d, &p->random, p->work, p->direction, &upward));
  bool stationary = is_stationary(p);
  if (!upward || !stationary) {
    PS_TRY(measure_noise(p));
    PS_TRY(probe(p));
    if (!stationary && p->n > 1 && p->n <= PS_FEW_UNKNOWNS) PS_TRY(probe_along_kinks(p));
    PS_TRY(probe_axes(p));
    PS_TRY(probe_at_random(p));
  }
  for (int j = 0; j < p->n; j++) upward &= !is_idle(p, j) || d->model->lo[j] == d->model->hi[j];
  *rest = p->found ? PS_ESCAPED : upward ? PS_STRICT_MINIMUM : PS_FLAT_MINIMUM;
  return PS_OK;
}

ps_status ps_escape(ps_descent *descent, ps_rest *rest) {
  int n = descent->model->n;
  *rest = PS_FLAT_MINIMUM;
  if (descent->here.norm == 0) return PS_OK;
  prober p = {descent, n, .direction = PS_NEW(double, 4 * (size_t)n)};
  if (p.direction == NULL) return PS_NO_MEMORY;
  p.work = p.direction + n;
  p.noise = least_noise(&p);
  p.margin = p.noise + LEAST_FALL * descent->here.norm;
  ps_status status = examine(&p, rest);
  free(p.direction);
  return status;
}
