#include "number/interval_polynomial.h"

enum { MAX_STEPS = 100 }; // halving the exponent and then the digits of a double takes fewer
#define ROUGHLY 0x1p-10   // of what is left: a nearer end would narrow nothing further
#define OVERSHOOT                                                                                  \
  (1 + 0x1p-7) // Newton's steps stay on one side of a root, which may be the wrong one

static ps_interval horner(const ps_interval_polynomial *p, ps_interval x) {
  ps_interval value = p->exact[p->degree];
  for (int k = p->degree - 1; k >= 0; k--) value = ps_sum(ps_product(value, x), p->exact[k]);
  return value;
}

// An infinite x stands for all the reals past the doubles.
static inline ps_interval value_at(const ps_interval_polynomial *p, double x, double *slope) {
  double value = p->middle[p->degree], error = p->error[p->degree];
  *slope = 0;
  for (int k = p->degree - 1; k >= 0; k--) {
    *slope = *slope * x + value;
    value = value * x + p->middle[k];
    error = error * fabs(x) + p->error[k];
  }
  error += ps_min(fabs(x), 16 * DBL_MIN); // for underflow
  if (fabs(value) + error <= DBL_MAX) return (ps_interval){value - error, value + error};
  return horner(p, (ps_interval){ps_min(x, DBL_MAX), ps_max(x, -DBL_MAX)});
}

ps_interval ps_interval_polynomial_range(const ps_interval_polynomial *p, ps_interval x) {
  double slope;
  ps_interval range = ps_hull(value_at(p, x.lo, &slope), value_at(p, x.hi, &slope));
  for (int t = 0; t < p->turn_count; t++)
    if (p->turn[t].lo <= x.hi && x.lo <= p->turn[t].hi) range = ps_hull(range, p->extreme[t]);
  return range;
}

// A level that the polynomial has yet to rise to (sign 1) or fall to (sign -1).
typedef struct {
  double level, sign;
} goal;

// Positive if the values certainly fall short.
static double shortfall(goal g, ps_interval value) {
  return g.sign > 0 ? g.level - value.hi : value.lo - g.level;
}

// p is monotone from `safe`, where it falls short by `before`, to `unsafe`, where it does so by
// `after`. Returns a point near the goal at which it still falls short.
static double approach(const ps_interval_polynomial *p, goal g, double safe, double unsafe,
                       double before, double after, double tolerance) {
  double far = unsafe, x = safe + (unsafe - safe) * (before / (before - after)), last = INFINITY;
  for (int k = 0; k < MAX_STEPS; k++) {
    ps_interval bracket = {ps_min(safe, unsafe), ps_max(safe, unsafe)};
    if (!(bracket.lo < x && x < bracket.hi)) x = ps_middle_by_size(bracket), last = INFINITY;
    if (x == safe || x == unsafe) break;
    double slope;
    ps_interval value = value_at(p, x, &slope);
    double missing = shortfall(g, value), noise = ps_width(value);
    double step = g.sign * (missing > 0 ? missing - noise : OVERSHOOT * missing - noise) / slope;
    *(missing > 0 ? &safe : &unsafe) = x;
    if (missing > 0 && ((missing <= 2 * noise && isfinite(noise)) ||
                        fabs(step) <= tolerance * ps_min(fabs(far - x), fabs(x))))
      break;
    x = fabs(step) < 0.45 * last ? x + step
                                 : NAN; // far from a root, a step is half the last or more
    last = fabs(step);
  }
  return safe;
}

// The first point from x to `end` at which the value may lie in y; NaN if there is none.
static double advance(const ps_interval_polynomial *p, double x, double end, ps_interval y,
                      double tolerance) {
  double slope, way = x <= end ? 1 : -1;
  ps_interval value = value_at(p, x, &slope);
  if (value.hi >= y.lo && value.lo <= y.hi) return x;
  goal g = value.hi < y.lo ? (goal){y.lo, 1} : (goal){y.hi, -1};
  double stop = end, before = shortfall(g, value);
  bool at_turn = false;
  for (int k = 0; k < p->turn_count && !at_turn; k++) {
    int t = way > 0 ? k : p->turn_count - 1 - k;
    double near = way > 0 ? p->turn[t].lo : p->turn[t].hi,
           far = way > 0 ? p->turn[t].hi : p->turn[t].lo;
    if (way * far < way * x || way * near > way * end) continue;
    at_turn = !(shortfall(g, p->extreme[t]) > 0);
    if (at_turn && way * near <= way * x) return x;
    if (at_turn)
      stop = near;
    else
      x = far, before = shortfall(g, p->extreme[t]);
    if (way * x > way * end) return NAN;
  }
  double after = shortfall(g, value_at(p, stop, &slope));
  if (after > 0) return at_turn || isinf(stop) ? ps_clamp(stop, -DBL_MAX, DBL_MAX) : NAN;
  return approach(p, g, ps_clamp(x, -DBL_MAX, DBL_MAX), ps_clamp(stop, -DBL_MAX, DBL_MAX), before,
                  after, tolerance);
}

static ps_interval preimage(const ps_interval_polynomial *p, ps_interval x, ps_interval y,
                            double tolerance) {
  double lo = advance(p, x.lo, x.hi, y, tolerance);
  double hi = isnan(lo) ? lo : advance(p, x.hi, lo, y, tolerance);
  return isnan(hi) ? PS_EMPTY : (ps_interval){lo, hi};
}

ps_interval ps_interval_polynomial_preimage(const ps_interval_polynomial *p, ps_interval x,
                                            ps_interval y) {
  return preimage(p, x, y, ROUGHLY);
}

static void add_turn(ps_interval_polynomial *p, ps_interval turn) {
  if (ps_is_empty(turn)) return;
  if (p->turn_count == PS_GROUPED_DEGREE ||
      (p->turn_count > 0 && turn.lo <= p->turn[p->turn_count - 1].hi))
    turn.lo = p->turn[--p->turn_count].lo;
  p->turn[p->turn_count] = turn;
  p->extreme[p->turn_count++] = horner(p, turn);
}

// The derivative has at most one root between two of its own turns.
void ps_interval_polynomial_prepare(ps_interval_polynomial *p) {
  ps_interval_polynomial slope = {.degree = p->degree - 1};
  for (int k = 0; k <= p->degree; k++) {
    p->middle[k] = ps_middle(p->exact[k]);
    p->error[k] = ps_width(p->exact[k]) * (1 + 32 * DBL_EPSILON) +
                  (p->degree + 2) * DBL_EPSILON * fabs(p->middle[k]);
    if (k > 0) slope.exact[k - 1] = ps_scaled(p->exact[k], k);
  }
  p->turn_count = 0;
  if (p->degree < 2) return;
  ps_interval_polynomial_prepare(&slope);
  double from = -INFINITY;
  for (int t = 0; t <= slope.turn_count; t++) {
    double to = t < slope.turn_count ? slope.turn[t].hi : INFINITY;
    if (from < to) add_turn(p, preimage(&slope, (ps_interval){from, to}, ps_just(0), 0));
    from = to;
  }
}
