// asin, acos and atan.
#include "expr/function.h"

static const ps_interval unit_range = {-1, 1};

// The angle in [-pi/2, pi/2], as a multiple of pi, where x is a rational or a surd and
// `twelve_squares` lists 12 x^2 for the angles 0, pi/6, pi/4, pi/3 and pi/2.
static bool known_angle(ps_exact_call *call, const int twelve_squares[5], ps_number *angle) {
  static const int twelfths[] = {0, 2, 3, 4, 6};
  ps_arithmetic *arithmetic = call->arithmetic;
  ps_number x = call->x[0], twelve = ps_exactly(ps_integer(12));
  ps_number key = ps_number_product(arithmetic, twelve, ps_number_product(arithmetic, x, x));
  for (int i = 0; i < 5; i++) {
    if (!ps_number_is(key, twelve_squares[i])) continue;
    ps_number half_turns = {.kind = i == 0 ? PS_RATIONAL : PS_PI_MULTIPLE,
                            .exact = ps_integer((int64_t)twelfths[i] * ps_rational_sign(x.exact))};
    *angle = ps_number_quotient(arithmetic, half_turns, twelve);
    return true;
  }
  return false;
}

static bool cut_to_unit(ps_interval_call *call) {
  if (!ps_within(call->x[0], unit_range)) ps_note_trouble(&call->trouble, PS_DOMAIN_EDGE);
  call->x[0] = ps_meet(call->x[0], unit_range);
  return !ps_is_empty(call->x[0]);
}

static ps_interval range_of(const ps_function *function, ps_interval x) {
  return function->range(&(ps_interval_call){.x = {x}});
}

static double asin_slope(const ps_point_call *call) {
  return 1 / sqrt((1 - call->x[0]) * (1 + call->x[0]));
}

static ps_interval asin_range(ps_interval_call *call) {
  return cut_to_unit(call) ? ps_from_libm(asin(call->x[0].lo), asin(call->x[0].hi)) : PS_EMPTY;
}

static ps_interval asin_slopes(const ps_interval_call *call) {
  ps_interval size = ps_absolute(call->x[0]);
  ps_interval square = ps_product(ps_difference(ps_just(1), size), ps_sum(ps_just(1), size));
  return square.lo > 0 ? ps_reciprocal(ps_square_root(square, &(ps_trouble){PS_SMOOTH}))
                       : (ps_interval){1, INFINITY};
}

static ps_interval asin_preimage(const ps_interval_call *call) {
  return range_of(&ps_function_sin, call->y);
}

static bool asin_exact(ps_exact_call *call) {
  return known_angle(call, (const int[]){0, 3, 6, 9, 12}, &call->y);
}

const ps_function ps_function_asin = {PS_SMOOTH_PARTS(asin), .real = asin,
                                      .preimage = asin_preimage};

static double acos_slope(const ps_point_call *call) { return -asin_slope(call); }

static ps_interval acos_range(ps_interval_call *call) {
  if (!cut_to_unit(call)) return PS_EMPTY;
  return ps_meet(ps_from_libm(acos(call->x[0].hi), acos(call->x[0].lo)), PS_NOT_NEGATIVE);
}

static ps_interval acos_slopes(const ps_interval_call *call) {
  return ps_negated(asin_slopes(call));
}

static ps_interval acos_preimage(const ps_interval_call *call) {
  return call->y.hi == 0 ? ps_just(1) : range_of(&ps_function_cos, call->y);
}

static bool acos_exact(ps_exact_call *call) {
  ps_number pi = {.kind = PS_PI_MULTIPLE, .exact = ps_integer(1)};
  ps_number right_angle = ps_number_quotient(call->arithmetic, pi, ps_exactly(ps_integer(2)));
  return asin_exact(call) &&
         ps_gives(call, ps_number_difference(call->arithmetic, right_angle, call->y));
}

const ps_function ps_function_acos = {PS_SMOOTH_PARTS(acos), .real = acos,
                                      .preimage = acos_preimage};

static double atan_slope(const ps_point_call *call) { return 1 / (1 + call->x[0] * call->x[0]); }

static ps_interval atan_range(ps_interval_call *call) {
  return ps_from_libm(atan(call->x[0].lo), atan(call->x[0].hi));
}

static ps_interval atan_slopes(const ps_interval_call *call) {
  return ps_reciprocal(ps_sum(ps_just(1), ps_whole_power(call->x[0], 2)));
}

// The double M_PI_2 is just below pi / 2.
static ps_interval atan_preimage(const ps_interval_call *call) {
  ps_interval y = call->y;
  ps_interval x = range_of(&ps_function_tan, ps_just(ps_clamp(y.lo, -M_PI_2, M_PI_2)));
  x.hi = range_of(&ps_function_tan, ps_just(ps_clamp(y.hi, -M_PI_2, M_PI_2))).hi;
  return (ps_interval){y.lo < -M_PI_2 ? -INFINITY : x.lo, y.hi > M_PI_2 ? INFINITY : x.hi};
}

static bool atan_exact(ps_exact_call *call) {
  return known_angle(call, (const int[]){0, 4, 12, 36, -1}, &call->y);
}

const ps_function ps_function_atan = {PS_SMOOTH_PARTS(atan), .real = atan,
                                      .preimage = atan_preimage};
