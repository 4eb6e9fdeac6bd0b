#include "spline/spline.h"

#include <float.h>

#include "spline/cubic.h"

ps_spline ps_fixed_spline(bool cubic, int64_t count, int64_t prime) {
  double joint = (double)count + 0.5, length = (ps_dasymptote(joint) + 1) / 2;
  return (ps_spline){cubic, {(double)count, (double)prime, length}, ps_asymptote(joint)};
}

// The last knot is the first prime past 2^53, so that the gap which crosses 2^53 is whole.
ps_spline ps_exact_spline(bool cubic) {
  return ps_fixed_spline(cubic, PS_INDEX_LIMIT + 1, PS_PRIME_LIMIT + 5);
}

static ps_gap gap_at(const ps_spline *spline, ps_cursor *cursor, double x) {
  return x < spline->last.index ? ps_gap_at(cursor, x) : spline->last;
}

static ps_cubic cubic_around(const ps_spline *spline, ps_cursor *cursor, double knot) {
  double before = ps_gap_at(cursor, knot - 1).length;
  return ps_cubic_between(before, gap_at(spline, cursor, knot));
}

static double joint_value(const ps_spline *spline) {
  return spline->last.prime + spline->last.length / 2;
}

static ps_point tail_at(const ps_spline *spline, double x) {
  ps_expansion at = ps_expand(x);
  double rise = x * at.ratio - spline->asymptote_at_joint; // rounding could make it negative
  return (ps_point){0, joint_value(spline) + (rise < 0 ? 0 : rise), at.slope, at.curvature};
}

// Newton's method. The slope changes so slowly that it converges from anywhere in a few steps.
static ps_preimage tail_inverse(const ps_spline *spline, double y) {
  if (!isfinite(y)) return (ps_preimage){y, y};
  double joint = spline->last.index + 0.5;
  double target = spline->asymptote_at_joint + (y - joint_value(spline));
  double x = fmax(joint, y / log(y));
  for (int step = 0; step < 50; step++) {
    ps_expansion at = ps_expand(x);
    double change = (target / x - at.ratio) / at.slope * x;
    x = fmax(joint, x + change);
    if (fabs(change) <= 1e-9 * x) break;
  }
  return (ps_preimage){x, ps_dasymptote(x)};
}

static bool in_cubic_piece(const ps_spline *spline, double x) {
  return spline->cubic && x >= 1.5 && x < spline->last.index + 0.5;
}

ps_point ps_spline_at(const ps_spline *spline, ps_cursor *cursor, double x) {
  if (x < 1) return (ps_point){1, x, 1, 0};
  if (!(x < spline->last.index + 0.5)) return tail_at(spline, x);
  if (!in_cubic_piece(spline, x)) return ps_parabola(gap_at(spline, cursor, x), x);
  ps_cubic piece = cubic_around(spline, cursor, floor(x + 0.5));
  return ps_cubic_at(&piece, x);
}

ps_point ps_spline_envelope(const ps_spline *spline, ps_cursor *cursor, double x) {
  if (!in_cubic_piece(spline, x)) return ps_spline_at(spline, cursor, x);
  ps_cubic piece = cubic_around(spline, cursor, floor(x + 0.5));
  return ps_cubic_envelope(&piece, x);
}

ps_preimage ps_spline_inverse(const ps_spline *spline, ps_cursor *cursor, double y) {
  if (y < (spline->cubic ? 2.5 : 3)) return (ps_preimage){y - 1, 1};
  if (!(y < joint_value(spline))) return tail_inverse(spline, y);
  ps_gap gap = y < spline->last.prime ? ps_gap_around(cursor, y) : spline->last;
  if (!spline->cubic || isnan(gap.index)) return ps_parabola_inverse(gap, y);
  ps_cubic piece = cubic_around(spline, cursor, gap.index + (y - gap.prime >= gap.length / 2));
  return ps_cubic_inverse(&piece, y);
}

// Off the primes the part may be too large for ps_sine, or not a number.
static double far_circular(ps_spline_function f, ps_point at) {
  double sine = sin(at.whole) * cos(at.part) + cos(at.whole) * sin(at.part);
  double cosine = cos(at.whole) * cos(at.part) - sin(at.whole) * sin(at.part);
  return f == PS_SPLINE_SIN ? sine : f == PS_SPLINE_COS ? cosine : sine / cosine;
}

double ps_spline_value(const ps_spline *spline, ps_cursor *cursor, ps_spline_function f, double x) {
  if (ps_is_inverse(f)) return ps_function_of_preimage(f, ps_spline_inverse(spline, cursor, x));
  ps_point at = ps_spline_at(spline, cursor, x);
  bool circular = f == PS_SPLINE_SIN || f == PS_SPLINE_COS || f == PS_SPLINE_TAN;
  if (circular && !(fabs(at.part) < PS_LARGEST_PART)) return far_circular(f, at);
  return ps_function_of_point(f, at);
}

// Sewing costs logarithms, so it is left out for an argument that cannot be near the tail.
static ps_spline exact_spline_for(double argument) {
  if (argument < (double)PS_INDEX_LIMIT) return (ps_spline){.last = {DBL_MAX, DBL_MAX, 0}};
  return ps_exact_spline(false);
}

PS_INLINE double exact_value(ps_cursor *cursor, ps_spline_function f, double x) {
  if (ps_table_answers(&cursor->table, f, x)) return ps_from_table(&cursor->table, f, x);
  ps_spline spline = exact_spline_for(x);
  return ps_spline_value(&spline, cursor, f, x);
}

double ps_p(ps_cursor *cursor, double x) { return exact_value(cursor, PS_SPLINE_P, x); }
double ps_dp(ps_cursor *cursor, double x) { return exact_value(cursor, PS_SPLINE_DP, x); }
double ps_pinv(ps_cursor *cursor, double y) { return exact_value(cursor, PS_SPLINE_PINV, y); }
double ps_dpinv(ps_cursor *cursor, double y) { return exact_value(cursor, PS_SPLINE_DPINV, y); }
double ps_sin_p(ps_cursor *cursor, double x) { return exact_value(cursor, PS_SPLINE_SIN, x); }
double ps_cos_p(ps_cursor *cursor, double x) { return exact_value(cursor, PS_SPLINE_COS, x); }
double ps_tan_p(ps_cursor *cursor, double x) { return exact_value(cursor, PS_SPLINE_TAN, x); }
double ps_d2p(ps_cursor *cursor, double x) {
  ps_spline spline = exact_spline_for(x);
  return ps_spline_at(&spline, cursor, x).curvature;
}
