#include "spline/cubic.h"

ps_cubic ps_cubic_between(double before, ps_gap after) {
  double sum = before + after.length;
  return (ps_cubic){after.index, after.prime, (sum + 2) / 4, after.length - before, sum - 2};
}

static ps_point at_offset(const ps_cubic *c, double t) {
  return (ps_point){c->prime, t * (c->c1 + t * (c->c2 + t * c->c3)),
                    c->c1 + t * (2 * c->c2 + 3 * t * c->c3), 2 * c->c2 + 6 * t * c->c3};
}

ps_point ps_cubic_at(const ps_cubic *piece, double x) { return at_offset(piece, x - piece->index); }

static double discriminant(const ps_cubic *c) { return c->c2 * c->c2 - 3 * c->c1 * c->c3; }

// The slope is least at t = -c2 / (3 c3), which is always inside the piece.
bool ps_cubic_falls(const ps_cubic *piece) { return discriminant(piece) >= 0; }

// The zero of the slope that is nearer the knot. Both lie on the side of the shorter gap.
static double turning_point(const ps_cubic *c) {
  return -c->c1 / (c->c2 + copysign(sqrt(discriminant(c)), c->c2));
}

ps_point ps_cubic_envelope(const ps_cubic *piece, double x) {
  ps_point at = ps_cubic_at(piece, x);
  if (!ps_cubic_falls(piece)) return at;
  double turn = turning_point(piece), peak = fabs(at_offset(piece, turn).part);
  double t = x - piece->index, end = fabs(at_offset(piece, copysign(0.5, turn)).part);
  bool hidden = fabs(at.part) > end || (t / turn > 1 && fabs(at.part) < peak);
  if (t * turn <= 0 || !hidden) return at;
  // A shade beyond the level, so that no point of it passes for a solution.
  return (ps_point){at.whole, copysign(fmin(peak, end) * (1 + 0x1p-50), turn), 0, 0};
}

// The cubic has the sign of t, so the solution is on the side of y. Between `inner` and `outer`
// there is only one, and Newton's method is kept there by bisection.
ps_preimage ps_cubic_inverse(const ps_cubic *piece, double y) {
  double rise = y - piece->prime, inner = 0, outer = copysign(0.5, rise);
  if (isnan(rise)) return (ps_preimage){NAN, NAN};
  if (ps_cubic_falls(piece) && rise * piece->c2 < 0) {
    double turn = turning_point(piece);
    *(fabs(rise) <= fabs(at_offset(piece, turn).part) ? &outer : &inner) = turn;
  }
  double t = outer;
  for (double next = rise == 0 ? 0 : (inner + outer) / 2; next != t;) {
    t = next;
    ps_point at = at_offset(piece, t);
    *(fabs(at.part) < fabs(rise) ? &inner : &outer) = t;
    next = t - (at.part - rise) / at.slope;
    if (next != t && !((next - inner) * (next - outer) < 0)) next = (inner + outer) / 2;
  }
  return (ps_preimage){piece->index + t, at_offset(piece, t).slope};
}
