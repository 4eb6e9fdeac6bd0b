#include "solve/fit/differences.h"

#include <string.h>

// The cube root of the precision balances rounding against curvature, on an unknown's own scale.
static const double USUAL_STEP = 6e-6;
static const double LONG_STEP = 0.01; // relative: it leaves a straight function 14 digits
// Sides that agree to this share leave an error of about its square. The next step is
// tuned toward AIM: where a function is straight, a longer one has less rounding in it.
static const double AGREEMENT = 3e-4, AIM = 1e-5, TUNING = 10, NOISE_MARGIN = 8;
// Sides that differ by more say nothing about how far off the step is, so it leaps.
static const double HOPELESS = 0.03, LEAP = 1e4;
// Unequal offsets show that an odd function is not linear, and no rounding keeps their ratio.
static const double SECOND_OFFSET = 0.7390851332151607;
enum { MAX_TRIALS = 12 }; // leaps from the usual step reach scales of 1e-40 and 1e40

static const double UNDEFINED = 3, FLAT = 4; // as errors, worse than any others, which are up to 2

static double shortest_step(double x) { return 4 * DBL_EPSILON * fabs(x); }

static void place(ps_stencil *d, const ps_range *range) {
  double x = d->x, above = range->hi - x, below = x - range->lo;
  d->step = ps_clamp(d->step, shortest_step(x), ps_min(ps_max(above, below), DBL_MAX / 4));
  double h = d->step <= above ? d->step : -d->step;
  bool has_room = SECOND_OFFSET * d->step <= (h > 0 ? below : above);
  double second = has_room ? -SECOND_OFFSET * h : (1 - SECOND_OFFSET) * h;
  d->offset[0] = ps_clamp(x + h, range->lo, range->hi) - x;
  d->offset[1] = ps_clamp(x + second, range->lo, range->hi) - x;
  d->slope = d->mismatch = d->drift = 0;
}

static double one_sided(const ps_called *called, const ps_stencil *d, int side, int i) {
  return (called->near[side][i] - called->f[i]) / d->offset[side];
}

// The parabola's slope; where one side is undefined, the other's.
static double slope_of(const ps_called *called, const ps_stencil *d, int i) {
  double a = one_sided(called, d, 0, i), b = one_sided(called, d, 1, i);
  double slope = a + (b - a) * (d->offset[0] / (d->offset[0] - d->offset[1]));
  return isfinite(slope) ? slope : isfinite(a) ? a : isfinite(b) ? b : 0;
}

static void compare_sides(const ps_called *called, ps_stencil *d, int i, double best) {
  double a = one_sided(called, d, 0, i), b = one_sided(called, d, 1, i);
  d->slope = fmax(d->slope, fmax(fabs(a), fabs(b)));
  d->mismatch = isfinite(a - b) ? ps_max(d->mismatch, fabs(a - b)) : INFINITY;
  d->drift = ps_max(d->drift, fabs(slope_of(called, d, i) - best));
}

static double error_of(const ps_stencil *d) {
  if (!isfinite(d->mismatch)) return UNDEFINED;
  return d->slope > 0 ? d->mismatch / d->slope : FLAT;
}

// Where a slope nearly vanishes, the sides differ at any step, and yet the parabola is right. So a
// shorter step, with its greater rounding, is believed only if it contradicts the longer one.
static bool is_better(const ps_stencil *d, double error) {
  if (d->way > 0) return error < ps_min(d->best_error, HOPELESS);
  if (error >= UNDEFINED || d->best_error >= UNDEFINED) return error < d->best_error;
  return error <= AGREEMENT || d->drift > 2 * d->mismatch;
}

// For the next Jacobian. Sides that differ by rounding alone ask for a longer step.
static double tuned_step(const ps_stencil *d, double error, double noise) {
  bool is_rounding = d->mismatch * d->step < NOISE_MARGIN * noise;
  double factor = is_rounding ? TUNING : ps_clamp(AIM / error, 1 / TUNING, TUNING);
  double enough = ps_max(LONG_STEP * fabs(d->x), noise / d->slope / USUAL_STEP / USUAL_STEP);
  return ps_min(factor * d->step, ps_max(enough, d->step));
}

// Grades the trial, and chooses the next step: shorter ones first, unless nothing has changed.
static void judge(ps_stencil *d, double noise) {
  double error = error_of(d);
  bool is_worse = error == FLAT || (error > d->best_error && d->best_error < HOPELESS);
  d->is_best = !(is_worse && d->best_error < UNDEFINED) && is_better(d, error);
  if (d->is_best) d->best_step = d->step;
  d->best_error = ps_min(d->best_error, error);
  if (d->first_step == 0 && error != FLAT) d->first_step = d->step;
  if (d->way == 0) d->way = error == FLAT ? 1 : -1;

  if (error <= AGREEMENT) {
    if (d->is_best) d->best_step = tuned_step(d, error, noise);
    d->is_open = false;
  } else if (d->way > 0) {
    // One leap leaves the rounding behind. From further off a wavy function may look straight.
    d->is_open = d->first_step == 0 || (d->step == d->first_step && error < UNDEFINED);
    d->step *= LEAP;
  } else if (is_worse || d->step <= shortest_step(d->x)) {
    d->way = 1;
    d->step = d->first_step * LEAP;
  } else {
    d->step /= error < HOPELESS ? error / AIM : LEAP;
  }
}

typedef struct {
  ps_called *called;
  ps_stencil *steps;
  double noise;
  const double *x;
  int colour;
} group;

static bool is_tried(const group *g, int j) {
  return g->called->colour[j] == g->colour && g->steps[j].is_open;
}

static ps_status evaluate_sides(const group *g, bool *any) {
  ps_called *called = g->called;
  *any = false;
  for (int j = 0; j < called->n; j++) {
    if (is_tried(g, j)) place(&g->steps[j], &called->problem->ranges[j]);
    *any |= is_tried(g, j);
  }
  for (int side = 0; *any && side < 2; side++) {
    for (int j = 0; j < called->n; j++) {
      const ps_range *range = &called->problem->ranges[j];
      double offset = is_tried(g, j) ? g->steps[j].offset[side] : 0;
      called->point[j].real = ps_clamp(g->x[j] + offset, range->lo, range->hi);
    }
    PS_TRY(ps_called_evaluate(called, called->near[side]));
  }
  return PS_OK;
}

// The entry of row i that has the group's colour, or -1.
static int entry_in(const group *g, int i) {
  const ps_pattern *pattern = &g->called->pattern;
  if (pattern->start[i + 1] - pattern->start[i] == g->called->n)
    return pattern->start[i] + g->colour;
  for (int e = pattern->start[i]; e < pattern->start[i + 1]; e++)
    if (g->called->colour[pattern->column[e]] == g->colour) return e;
  return -1;
}

static void take_trial(const group *g, double *values) {
  const ps_called *called = g->called;
  const int *column = called->pattern.column;
  for (int i = 0; i < called->m; i++) {
    int e = entry_in(g, i);
    if (e >= 0 && g->steps[column[e]].is_open)
      compare_sides(called, &g->steps[column[e]], i, values[e]);
  }
  for (int j = 0; j < called->n; j++) {
    g->steps[j].is_best = false;
    if (is_tried(g, j)) judge(&g->steps[j], g->noise);
  }
  for (int i = 0; i < called->m; i++) {
    int e = entry_in(g, i);
    if (e >= 0 && g->steps[column[e]].is_best)
      values[e] = slope_of(called, &g->steps[column[e]], i);
  }
}

// A step that is long beside x shrinks with it, so that none is left over from far away.
static double opening_step(const ps_stencil *last, double x) {
  bool served = last->best_step > 0 && last->best_error < HOPELESS && (x != 0 || last->x == 0);
  if (!served) return USUAL_STEP * (x != 0 ? fabs(x) : 1);
  double shrunk = fabs(x) < fabs(last->x) ? last->best_step * fabs(x / last->x) : last->best_step;
  return ps_clamp(LONG_STEP * fabs(x), shrunk, last->best_step);
}

ps_status ps_differentiate(ps_called *called, ps_stencil *steps, const double *x, double noise,
                           double *values) {
  memset(values, 0, ps_pattern_entries(&called->pattern) * sizeof *values);
  for (int j = 0; j < called->n; j++) {
    const ps_range *range = &called->problem->ranges[j];
    steps[j] = (ps_stencil){x[j], opening_step(&steps[j], x[j]), .best_error = INFINITY,
                            .is_open = range->lo < range->hi};
  }
  for (group g = {called, steps, noise, x, 0}; g.colour < called->colour_count; g.colour++) {
    bool any = true;
    for (int trial = 0; any && trial < MAX_TRIALS; trial++) {
      PS_TRY(evaluate_sides(&g, &any));
      if (any) take_trial(&g, values);
    }
  }
  return PS_OK;
}
