#include "expr/precise_call.h"

#include "expr/call.h"

static ps_ball integer(const ps_ball_call *call, int n) { return ps_ball_integer(call->p, n); }

// Both 0 and 1 and all between; or with `from` -1, from there.
static ps_ball up_to_one(const ps_ball_call *call, double from) {
  return ps_ball_interval(call->p, (ps_interval){from, 1});
}

// The call in doubles: its range, or with k >= 0 its slopes by that operand.
static ps_ball in_doubles(const ps_ball_call *call, int k) {
  const ps_function *function = ps_function_at(call->function);
  ps_interval_call rough = {.cursor = call->cursor, .y = PS_ALL_REALS};
  for (int i = 0; i < ps_arity(function); i++) {
    if (!ps_ball_is_known(call->x[i])) return PS_UNKNOWN_BALL;
    rough.x[i] = ps_ball_range(call->x[i]);
  }
  rough.y = ps_function_range(function, &rough);
  if (rough.trouble != PS_SMOOTH || ps_is_empty(rough.y)) return PS_UNKNOWN_BALL;
  if (k < 0) return ps_ball_interval(call->p, rough.y);
  rough.k = k;
  return ps_ball_interval(call->p, function->slopes(&rough));
}

// The spline between two joints: value + slope t + bend t^2 at start + t. All are exact.
typedef struct {
  double start, value, slope, bend;
} parabola;

// False in the tail, and where doubles do not hold the joints' values.
static bool parabola_from(ps_cursor *cursor, double start, parabola *piece) {
  if (!(fabs(start) + 1 < (double)PS_INDEX_LIMIT)) return false;
  *piece = (parabola){start, ps_p(cursor, start), ps_dp(cursor, start), 0};
  piece->bend = ps_dp(cursor, start + 0.5) - piece->slope;
  return piece->value < 0x1p51;
}

static double joint_below(ps_precision *p, ps_ball x) {
  return ps_ball_value(ps_ball_floor(p, ps_ball_shifted(ps_ball_middle(x), 1))) / 2;
}

// From the value at the middle of the operand to those throughout it.
static ps_ball spread_out(const ps_ball_call *call, ps_ball y) {
  ps_ball offset = {.radius = call->x[0].radius};
  return offset.radius == 0
             ? y
             : ps_ball_sum(call->p, y, ps_ball_product(call->p, offset, in_doubles(call, 0)));
}

// p or dp.
static ps_ball spline(const ps_ball_call *call) {
  ps_precision *p = call->p;
  parabola piece;
  if (!ps_ball_is_known(call->x[0]) ||
      !parabola_from(call->cursor, joint_below(p, call->x[0]), &piece))
    return in_doubles(call, -1);
  bool is_slope = call->function == PS_FN_dp;
  ps_ball t = ps_ball_difference(p, ps_ball_middle(call->x[0]), ps_ball_double(p, piece.start));
  ps_ball y = ps_ball_product(p, t, ps_ball_double(p, is_slope ? 2 * piece.bend : piece.bend));
  y = ps_ball_sum(p, y, ps_ball_double(p, piece.slope));
  if (!is_slope) y = ps_ball_sum(p, ps_ball_product(p, y, t), ps_ball_double(p, piece.value));
  return spread_out(call, y);
}

static ps_ball spline_inverse(const ps_ball_call *call) {
  ps_precision *p = call->p;
  if (!ps_ball_is_known(call->x[0])) return call->x[0];
  double level = joint_below(p, call->x[0]); // as the joints' values are multiples of 1/2 too
  double start = round(2 * ps_pinv(call->cursor, level)) / 2;
  parabola piece;
  if (!parabola_from(call->cursor, ps_p(call->cursor, start) > level ? start - 0.5 : start, &piece))
    return in_doubles(call, -1);
  ps_ball rise = ps_ball_difference(p, ps_ball_middle(call->x[0]), ps_ball_double(p, piece.value));
  ps_ball square = ps_ball_sum(p, ps_ball_double(p, piece.slope * piece.slope),
                               ps_ball_product(p, rise, ps_ball_double(p, 4 * piece.bend)));
  ps_ball t =
      ps_ball_quotient(p, ps_ball_shifted(rise, 1),
                       ps_ball_sum(p, ps_ball_double(p, piece.slope), ps_ball_sqrt(p, square)));
  return spread_out(call, ps_ball_sum(p, ps_ball_double(p, piece.start), t));
}

static ps_ball applied(const ps_ball_call *call, int function, ps_ball x) {
  return ps_ball_call_value(&(ps_ball_call){call->p, call->cursor, function, {x}});
}

static ps_ball reciprocal(const ps_ball_call *call, ps_ball x) {
  return ps_ball_quotient(call->p, integer(call, 1), x);
}

// 1 + x^2, or with a `sign` of -1, 1 - x^2.
static ps_ball one_and_square(const ps_ball_call *call, int sign, ps_ball x) {
  return ps_ball_sum(call->p, integer(call, 1),
                     ps_ball_product(call->p, x, sign < 0 ? ps_ball_negated(x) : x));
}

// (e^x + sign e^-x) / 2.
static ps_ball hyperbolic(const ps_ball_call *call, int sign) {
  ps_ball x = call->x[0], falling = ps_ball_exp(call->p, ps_ball_negated(x));
  return ps_ball_shifted(
      ps_ball_sum(call->p, ps_ball_exp(call->p, x), sign < 0 ? ps_ball_negated(falling) : falling),
      -1);
}

// 1 - |tanh x|, in the form that neither overflows nor cancels.
static ps_ball tanh_gap(const ps_ball_call *call) {
  ps_ball small =
      ps_ball_exp(call->p, ps_ball_negated(ps_ball_shifted(ps_ball_absolute(call->x[0]), 1)));
  return ps_ball_quotient(call->p, ps_ball_shifted(small, 1),
                          ps_ball_sum(call->p, integer(call, 1), small));
}

static ps_ball cosine_of_asin(const ps_ball_call *call) {
  return ps_ball_sqrt(call->p, one_and_square(call, -1, call->x[0]));
}

static ps_ball arcsine(const ps_ball_call *call) {
  ps_ball bottom = ps_ball_sum(call->p, integer(call, 1), cosine_of_asin(call));
  return ps_ball_shifted(ps_ball_atan(call->p, ps_ball_quotient(call->p, call->x[0], bottom)), 1);
}

static ps_ball signed_as(ps_ball x, ps_ball size) {
  return x.negative ? ps_ball_negated(size) : size;
}

static ps_ball gap(const ps_ball_call *call) {
  return ps_ball_difference(call->p, call->x[0], call->x[1]);
}

static ps_ball sign_of(const ps_ball_call *call, ps_ball x) {
  return ps_ball_sign(x) != 0 || ps_ball_is_zero(x) ? integer(call, ps_ball_sign(x))
                                                    : PS_UNKNOWN_BALL;
}

// The operand that min or max picks, by the middles.
static int chosen(const ps_ball_call *call) {
  return gap(call).negative == (call->function == PS_FN_max);
}

static ps_ball extreme(const ps_ball_call *call) {
  ps_ball y = call->x[chosen(call)];
  return ps_ball_sign(gap(call)) != 0
             ? y
             : ps_ball_widened(y, call->x[!chosen(call)].radius + gap(call).radius);
}

static ps_ball floor_quotient(const ps_ball_call *call) {
  return ps_ball_floor(call->p, ps_ball_quotient(call->p, call->x[0], call->x[1]));
}

// Whether a - b has a sign that is allowed.
static ps_ball relation(const ps_ball_call *call, bool negative, bool zero, bool positive) {
  ps_ball sign = sign_of(call, gap(call));
  if (!ps_ball_is_known(sign)) return sign;
  return integer(call, ps_ball_is_zero(sign) ? zero : sign.negative ? negative : positive);
}

// One operand with the decisive value settles it, whatever the other is.
static ps_ball connective(const ps_ball_call *call, bool decisive) {
  for (int k = 0; k < 2; k++)
    if (call->x[k].radius == 0 && ps_ball_is_zero(call->x[k]) != decisive) return call->x[k];
  return call->x[0].radius == 0 && call->x[1].radius == 0 ? call->x[0] : PS_UNKNOWN_BALL;
}

ps_ball ps_ball_call_value(const ps_ball_call *call) {
  ps_precision *p = call->p;
  ps_ball x = call->x[0];
  switch (call->function) {
  case PS_FN_abs: return ps_ball_absolute(x);
  case PS_FN_sqrt: return ps_ball_sqrt(p, x);
  case PS_FN_exp: return ps_ball_exp(p, x);
  case PS_FN_log: return ps_ball_log(p, x);
  case PS_FN_sin: return ps_ball_sin(p, x);
  case PS_FN_cos: return ps_ball_cos(p, x);
  case PS_FN_tan: return ps_ball_quotient(p, ps_ball_sin(p, x), ps_ball_cos(p, x));
  case PS_FN_sinpi: return ps_ball_sin(p, ps_ball_product(p, x, ps_ball_pi(p)));
  case PS_FN_asin: return arcsine(call);
  case PS_FN_acos: return ps_ball_difference(p, ps_ball_shifted(ps_ball_pi(p), -1), arcsine(call));
  case PS_FN_atan: return ps_ball_atan(p, x);
  case PS_FN_sinh: return hyperbolic(call, -1);
  case PS_FN_cosh: return hyperbolic(call, 1);
  case PS_FN_tanh: return signed_as(x, ps_ball_difference(p, integer(call, 1), tanh_gap(call)));
  case PS_FN_floor: return ps_ball_floor(p, x);
  case PS_FN_ceil: return ps_ball_negated(ps_ball_floor(p, ps_ball_negated(x)));
  case PS_FN_sign: return sign_of(call, x);
  case PS_FN_min:
  case PS_FN_max: return extreme(call);
  case PS_FN_floor_divide: return floor_quotient(call);
  case PS_FN_mod:
    return ps_ball_difference(p, x, ps_ball_product(p, call->x[1], floor_quotient(call)));
  case PS_FN_equal: return relation(call, false, true, false);
  case PS_FN_unequal: return relation(call, true, false, true);
  case PS_FN_less: return relation(call, true, false, false);
  case PS_FN_less_or_equal: return relation(call, true, true, false);
  case PS_FN_and: return connective(call, false);
  case PS_FN_or: return connective(call, true);
  case PS_FN_p:
  case PS_FN_dp: return spline(call);
  case PS_FN_pinv: return spline_inverse(call);
  case PS_FN_dpinv: return reciprocal(call, applied(call, PS_FN_dp, applied(call, PS_FN_pinv, x)));
  default: return in_doubles(call, -1);
  }
}

ps_ball ps_ball_call_slopes(const ps_ball_call *call, ps_ball y, int k) {
  ps_precision *p = call->p;
  ps_ball x = call->x[0];
  switch (call->function) {
  case PS_FN_abs:
    return ps_ball_sign(x) != 0 ? integer(call, ps_ball_sign(x)) : up_to_one(call, -1);
  case PS_FN_sqrt: return reciprocal(call, ps_ball_shifted(y, 1));
  case PS_FN_exp: return y;
  case PS_FN_log: return reciprocal(call, x);
  case PS_FN_sin: return ps_ball_cos(p, x);
  case PS_FN_cos: return ps_ball_negated(ps_ball_sin(p, x));
  case PS_FN_tan: return one_and_square(call, 1, y);
  case PS_FN_sinpi:
    return ps_ball_product(p, ps_ball_pi(p), ps_ball_cos(p, ps_ball_product(p, x, ps_ball_pi(p))));
  case PS_FN_asin: return reciprocal(call, cosine_of_asin(call));
  case PS_FN_acos: return ps_ball_negated(reciprocal(call, cosine_of_asin(call)));
  case PS_FN_atan: return reciprocal(call, one_and_square(call, 1, x));
  case PS_FN_sinh: return hyperbolic(call, 1);
  case PS_FN_cosh: return hyperbolic(call, -1);
  case PS_FN_tanh:
    return ps_ball_product(p, tanh_gap(call),
                           ps_ball_difference(p, integer(call, 2), tanh_gap(call)));
  case PS_FN_min:
  case PS_FN_max:
    return ps_ball_sign(gap(call)) != 0 ? integer(call, k == chosen(call)) : up_to_one(call, 0);
  case PS_FN_mod: return k == 0 ? integer(call, 1) : ps_ball_negated(floor_quotient(call));
  case PS_FN_p: return applied(call, PS_FN_dp, x);
  case PS_FN_pinv: return reciprocal(call, applied(call, PS_FN_dp, y));
  default:
    return ps_function_at(call->function)->slopes != NULL ? in_doubles(call, k) : (ps_ball){0};
  }
}
