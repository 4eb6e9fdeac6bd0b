// p, its inverse and their derivatives on the tape.
#include "expr/function.h"

#define TAIL_START ((double)PS_INDEX_LIMIT)
#define LARGEST_GAP 1132  // between primes below 2^53; the tail's slope is less than that too
#define FAR 1e7           // past this, a new neighbourhood costs a count of primes
enum { MAX_JOINTS = 64 }; // a wider range nearly always holds a wide gap, so looking gains little

// The relative errors of a closed form; and in the tail, of logarithms and Newton steps, and of the
// derivatives, which cancel.
static const double FORM_ERROR = 4 * DBL_EPSILON, TAIL_ERROR = 1e-14, TAIL_SLOPE_ERROR = 1e-12;

static ps_interval computed(double lo, double hi) {
  ps_interval range = {lo, hi};
  return ps_widened(range, ps_magnitude(range) < TAIL_START ? FORM_ERROR : TAIL_ERROR);
}

static bool is_far_and_wide(ps_interval x) { return x.hi > FAR && x.lo < 0.5 * x.hi; }

// For n >= 6, n log n < p(n) < n (log n + log log n) (Rosser). The margins cover the step to the
// next knot, and the tail.
static double p_above(double x) { return 1.001 * x * (log(x) + log(log(x))); }
static double p_below(double x) { return x * log(x); }
static double pinv_above(double y) { return isinf(y) ? y : 1.26 * y / log(y); }
static double pinv_below(double y) { return y / log(y); }

static ps_interval p_over(ps_cursor *cursor, ps_interval x) {
  bool roughly = is_far_and_wide(x);
  return computed(roughly && x.lo > FAR ? p_below(x.lo) : ps_p(cursor, x.lo),
                  roughly ? p_above(x.hi) : ps_p(cursor, x.hi));
}

static ps_interval pinv_over(ps_cursor *cursor, ps_interval y) {
  bool roughly = is_far_and_wide(y);
  return computed(roughly && y.lo > FAR ? pinv_below(y.lo) : ps_pinv(cursor, y.lo),
                  roughly ? pinv_above(y.hi) : ps_pinv(cursor, y.hi));
}

// The range of a derivative of p, which is monotone between multiples of 1/2.
static ps_interval over_joints(ps_cursor *cursor, double (*derivative)(ps_cursor *, double),
                               ps_interval x, ps_interval at_worst) {
  x = (ps_interval){ps_max(x.lo, 0), ps_max(x.hi, 0)};
  bool all_tail = x.lo > 2 * TAIL_START && x.hi < INFINITY;
  if (!all_tail && !(ps_width(x) <= MAX_JOINTS / 2.0)) return at_worst;
  ps_interval range = ps_hull(ps_just(derivative(cursor, x.lo)), ps_just(derivative(cursor, x.hi)));
  for (int i = 0; !all_tail && ceil(2 * x.lo) + i < 2 * x.hi; i++)
    range = ps_hull(range, ps_just(derivative(cursor, (ceil(2 * x.lo) + i) / 2)));
  return ps_widened(range, x.hi < TAIL_START ? FORM_ERROR : TAIL_SLOPE_ERROR);
}

static ps_interval dp_over(ps_cursor *cursor, ps_interval x) {
  return over_joints(cursor, ps_dp, x, (ps_interval){1, 2 * LARGEST_GAP});
}

static ps_interval d2p_over(ps_cursor *cursor, ps_interval x) {
  return over_joints(cursor, ps_d2p, x, (ps_interval){-4 * LARGEST_GAP, 4 * LARGEST_GAP});
}

// The knots and joints are multiples of 1/2, where p and dp are exact in doubles.
static bool as_joint(ps_number x, double *joint) {
  ps_interval range = ps_number_range(x);
  *joint = range.lo;
  return x.kind == PS_RATIONAL && range.lo == range.hi && fabs(*joint) < 0x1p53 &&
         2 * *joint == round(2 * *joint);
}

static bool is_exact_at(double joint, double p) {
  return fabs(p) < (joint == round(joint) ? 0x1p53 : 0x1p52);
}

static bool joint_where_p_is(ps_cursor *cursor, ps_number y, double *joint) {
  double p;
  if (!as_joint(y, &p)) return false;
  *joint = round(2 * ps_pinv(cursor, p)) / 2;
  return ps_p(cursor, *joint) == p && is_exact_at(*joint, p);
}

static bool gives_double(ps_exact_call *call, double y) {
  return isfinite(y) &&
         ps_gives(call, ps_exactly(ps_rational_from_double(&call->arithmetic->arena, y)));
}

static double p_value(const ps_point_call *call) { return ps_p(call->cursor, call->x[0]); }
static double p_slope(const ps_point_call *call) { return ps_dp(call->cursor, call->x[0]); }

static ps_interval p_range(ps_interval_call *call) { return p_over(call->cursor, call->x[0]); }

static ps_interval p_slopes(const ps_interval_call *call) {
  return dp_over(call->cursor, call->x[0]);
}

static ps_interval p_preimage(const ps_interval_call *call) {
  return pinv_over(call->cursor, call->y);
}

static bool p_exact(ps_exact_call *call) {
  double joint;
  return as_joint(call->x[0], &joint) && is_exact_at(joint, ps_p(call->cursor, joint)) &&
         gives_double(call, ps_p(call->cursor, joint));
}

const ps_function ps_function_p = {PS_SMOOTH_PARTS(p), .needs_primes = true, .value = p_value,
                                   .preimage = p_preimage};

static double dp_value(const ps_point_call *call) { return ps_dp(call->cursor, call->x[0]); }
static double dp_slope(const ps_point_call *call) { return ps_d2p(call->cursor, call->x[0]); }

static ps_interval dp_range(ps_interval_call *call) { return dp_over(call->cursor, call->x[0]); }

static ps_interval dp_slopes(const ps_interval_call *call) {
  return d2p_over(call->cursor, call->x[0]);
}

static bool dp_exact(ps_exact_call *call) {
  double joint;
  return as_joint(call->x[0], &joint) && ps_p(call->cursor, joint) < 0x1p53 &&
         gives_double(call, ps_dp(call->cursor, joint));
}

const ps_function ps_function_dp = {PS_SMOOTH_PARTS(dp), .needs_primes = true, .value = dp_value};

static double pinv_value(const ps_point_call *call) { return ps_pinv(call->cursor, call->x[0]); }
static double pinv_slope(const ps_point_call *call) { return ps_dpinv(call->cursor, call->x[0]); }

static ps_interval pinv_range(ps_interval_call *call) {
  return pinv_over(call->cursor, call->x[0]);
}

static ps_interval pinv_slopes(const ps_interval_call *call) {
  return ps_reciprocal(dp_over(call->cursor, call->y));
}

static ps_interval pinv_preimage(const ps_interval_call *call) {
  return p_over(call->cursor, call->y);
}

static bool pinv_exact(ps_exact_call *call) {
  double joint;
  return joint_where_p_is(call->cursor, call->x[0], &joint) && gives_double(call, joint);
}

const ps_function ps_function_pinv = {PS_SMOOTH_PARTS(pinv), .needs_primes = true,
                                      .value = pinv_value, .preimage = pinv_preimage};

static double dpinv_value(const ps_point_call *call) { return ps_dpinv(call->cursor, call->x[0]); }
static double dpinv_slope(const ps_point_call *call) {
  return -ps_d2p(call->cursor, ps_pinv(call->cursor, call->x[0])) * call->y * call->y * call->y;
}

static ps_interval dpinv_range(ps_interval_call *call) {
  return ps_reciprocal(dp_over(call->cursor, pinv_over(call->cursor, call->x[0])));
}

static ps_interval dpinv_slopes(const ps_interval_call *call) {
  return ps_negated(ps_product(d2p_over(call->cursor, pinv_over(call->cursor, call->x[0])),
                               ps_whole_power(call->y, 3)));
}

static bool dpinv_exact(ps_exact_call *call) {
  double joint;
  if (!joint_where_p_is(call->cursor, call->x[0], &joint) ||
      !gives_double(call, ps_dp(call->cursor, joint)))
    return false;
  return ps_gives(call, ps_number_quotient(call->arithmetic, ps_exactly(ps_integer(1)), call->y));
}

const ps_function ps_function_dpinv = {PS_SMOOTH_PARTS(dpinv), .needs_primes = true,
                                       .value = dpinv_value};
