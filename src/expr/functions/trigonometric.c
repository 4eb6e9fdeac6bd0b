// sin, cos, tan and sin(pi x) on the tape.
#include "expr/function.h"
#include "number/angle.h"

static const ps_interval unit_range = {-1, 1};

static const double UNDER_HALF_TURN = 3.1; // with room for the rounding of a width

// The slack covers a few roundings of a multiple of the period. Past the limit it is a share of it.
static const double LARGEST_NARROWED = 0x1p40, SLACK = 0x1p-48;

// A wave has at most one turning point in less than half a period, and the sign of its slope at
// the ends shows whether it does. That holds at any size.
static ps_interval wave_range(double (*wave)(double), double (*slope)(double), ps_interval x) {
  if (!(ps_width(x) < 2 * UNDER_HALF_TURN)) return unit_range;
  if (ps_width(x) > UNDER_HALF_TURN) {
    double middle = ps_middle(x);
    if (middle - x.lo > UNDER_HALF_TURN || x.hi - middle > UNDER_HALF_TURN) return unit_range;
    return ps_hull(wave_range(wave, slope, (ps_interval){x.lo, middle}),
                   wave_range(wave, slope, (ps_interval){middle, x.hi}));
  }
  double first = wave(x.lo), last = x.lo == x.hi ? first : wave(x.hi);
  ps_interval range = ps_from_libm(ps_min(first, last), ps_max(first, last));
  if (x.lo < x.hi) {
    double entering = slope(x.lo), leaving = slope(x.hi);
    if (entering >= 0 && leaving <= 0) range.hi = 1;
    if (entering <= 0 && leaving >= 0) range.lo = -1;
  }
  return ps_meet(range, unit_range);
}

// A bound below the first point from `start` on that lies in piece + k period for some k.
static double next_in_piece(double start, ps_interval piece, double period) {
  if (!(fabs(start) < LARGEST_NARROWED)) return start;
  double slack = (fabs(start) + 4 * period) * SLACK;
  double turns = ceil((start - piece.hi - slack) / period);
  return ps_max(start, piece.lo + turns * period - slack);
}

static ps_interval periodic_meet(ps_interval x, ps_interval piece, double period) {
  return (ps_interval){next_in_piece(x.lo, piece, period),
                       -next_in_piece(-x.hi, ps_negated(piece), period)};
}

// The points of x where the cosine of x - phase lies in y.
static ps_interval wave_preimage(ps_interval x, ps_interval y, double phase) {
  double near = acos(ps_min(y.hi, 1)), far = acos(ps_max(y.lo, -1));
  return ps_hull(periodic_meet(x, (ps_interval){phase + near, phase + far}, 2 * M_PI),
                 periodic_meet(x, (ps_interval){phase - far, phase - near}, 2 * M_PI));
}

// sin(pi (q + shift / 12)), where that is a rational or a surd: at multiples of 1/4 and 1/6.
static bool sine_of_turns(ps_arithmetic *arithmetic, ps_rational q, int shift, ps_number *sine) {
  static const int four_times_square[] = {0, -1, 1, 2, 3, -1, 4};
  ps_rational twelfths = ps_rational_product(&arithmetic->arena, q, ps_integer(12));
  if (!ps_rational_is_whole(twelfths)) return false;
  const ps_fraction *large = twelfths.fraction;
  int64_t k = large == NULL ? twelfths.small % 24
                            : ps_rational_sign(twelfths) * (int)ps_natural_modulo(large->top, 24);
  k = (k + shift + 24) % 24;
  int square = four_times_square[k % 12 <= 6 ? k % 12 : 12 - k % 12];
  if (square < 0) return false;
  ps_number twice = ps_number_square_root(arithmetic, ps_exactly(ps_integer(square)));
  *sine = ps_number_quotient(arithmetic, twice, ps_exactly(ps_integer(k < 12 ? 2 : -2)));
  return true;
}

static bool exact_wave(const ps_exact_call *call, int shift, ps_number *y) {
  return (call->x[0].kind == PS_PI_MULTIPLE || ps_number_is(call->x[0], 0)) &&
         sine_of_turns(call->arithmetic, call->x[0].exact, shift, y);
}

// An integer past 2^53 is no double, and the doubles around it are whole turns apart.
static bool at_long_integer(ps_exact_call *call, double (*f)(ps_angle)) {
  ps_number x = call->x[0];
  if (x.kind != PS_RATIONAL || x.exact.fraction != NULL || fabs((double)x.exact.small) < 0x1p53)
    return false;
  double y = f(ps_angle_of_integer(x.exact.small));
  return ps_gives(call, ps_somewhere_in(ps_from_libm(y, y)));
}

static double negated_sine(double x) { return -ps_sin(x); }
static ps_interval sine_range(ps_interval x) { return wave_range(ps_sin, ps_cos, x); }
static ps_interval cosine_range(ps_interval x) { return wave_range(ps_cos, negated_sine, x); }

// sin a - sin b = 2 cos((a + b) / 2) sin((a - b) / 2), and 1 - h^2 / 6 <= sin h / h <= 1.
static ps_interval damping(ps_interval difference) {
  double reach = ps_magnitude(difference);
  return (ps_interval){ps_max(-1, ps_down(1 - reach * reach / 23)), 1};
}

static ps_interval sin_secants(ps_interval mean, ps_interval difference) {
  return ps_product(cosine_range(mean), damping(difference));
}

static ps_interval cos_secants(ps_interval mean, ps_interval difference) {
  return ps_negated(ps_product(sine_range(mean), damping(difference)));
}

static double sin_slope(const ps_point_call *call) { return cos(call->x[0]); }

static ps_interval sin_range(ps_interval_call *call) { return sine_range(call->x[0]); }

static ps_interval sin_slopes(const ps_interval_call *call) { return cosine_range(call->x[0]); }

static ps_interval sin_preimage(const ps_interval_call *call) {
  return wave_preimage(call->x[0], call->y, M_PI / 2);
}

static bool sin_exact(ps_exact_call *call) {
  return exact_wave(call, 0, &call->y) || at_long_integer(call, ps_angle_sin);
}

const ps_function ps_function_sin = {PS_SMOOTH_PARTS(sin), .real = sin, .secants = sin_secants,
                                     .preimage = sin_preimage, .value_at_p = ps_sin_p};

static double cos_slope(const ps_point_call *call) { return -sin(call->x[0]); }

static ps_interval cos_range(ps_interval_call *call) { return cosine_range(call->x[0]); }

static ps_interval cos_slopes(const ps_interval_call *call) {
  return ps_negated(sine_range(call->x[0]));
}

static ps_interval cos_preimage(const ps_interval_call *call) {
  return wave_preimage(call->x[0], call->y, 0);
}

static bool cos_exact(ps_exact_call *call) {
  return exact_wave(call, 6, &call->y) || at_long_integer(call, ps_angle_cos);
}

const ps_function ps_function_cos = {PS_SMOOTH_PARTS(cos), .real = cos, .secants = cos_secants,
                                     .preimage = cos_preimage, .value_at_p = ps_cos_p};

static double tan_slope(const ps_point_call *call) { return 1 + call->y * call->y; }

static ps_interval tan_range(ps_interval_call *call) {
  if (ps_width(call->x[0]) < UNDER_HALF_TURN &&
      (ps_cos(call->x[0].lo) > 0) == (ps_cos(call->x[0].hi) > 0))
    return ps_from_libm(ps_tan(call->x[0].lo), ps_tan(call->x[0].hi));
  ps_note_trouble(&call->trouble, PS_POLE);
  return PS_ALL_REALS;
}

static ps_interval tan_slopes(const ps_interval_call *call) {
  return ps_sum(ps_just(1), ps_whole_power(call->y, 2));
}

static ps_interval tan_preimage(const ps_interval_call *call) {
  return periodic_meet(call->x[0], (ps_interval){atan(call->y.lo), atan(call->y.hi)}, M_PI);
}

static bool tan_exact(ps_exact_call *call) {
  ps_number sine, cosine;
  if (!exact_wave(call, 0, &sine) || !exact_wave(call, 6, &cosine))
    return at_long_integer(call, ps_angle_tan);
  return ps_gives(call, ps_number_quotient(call->arithmetic, sine, cosine));
}

const ps_function ps_function_tan = {PS_SMOOTH_PARTS(tan), .real = tan, .preimage = tan_preimage,
                                     .value_at_p = ps_tan_p};

static double sinpi_value(double x) {
  double nearest = round(x), sine = sin(M_PI * (x - nearest));
  return fmod(nearest, 2) == 0 ? sine : -sine;
}

// pi x, less an exact number of whole turns.
static ps_interval angle_of(ps_interval x) {
  double turns = ps_width(x) < 2 ? 2 * round(x.lo / 2) : 0;
  return ps_product(ps_difference(x, ps_just(turns)), PS_PI_RANGE);
}

static double sinpi_slope(const ps_point_call *call) {
  return M_PI * cos(M_PI * remainder(call->x[0], 2));
}

static ps_interval sinpi_range(ps_interval_call *call) { return sine_range(angle_of(call->x[0])); }

static ps_interval sinpi_slopes(const ps_interval_call *call) {
  return ps_product(cosine_range(angle_of(call->x[0])), PS_PI_RANGE);
}

static ps_interval sinpi_preimage(const ps_interval_call *call) {
  ps_interval angle = wave_preimage(ps_product(call->x[0], PS_PI_RANGE), call->y, M_PI / 2);
  return ps_is_empty(angle) ? angle : ps_factor_preimage(call->x[0], PS_PI_RANGE, angle);
}

static bool sinpi_exact(ps_exact_call *call) {
  return call->x[0].kind == PS_RATIONAL &&
         sine_of_turns(call->arithmetic, call->x[0].exact, 0, &call->y);
}

const ps_function ps_function_sinpi = {PS_SMOOTH_PARTS(sinpi), .is_private = true,
                                       .real = sinpi_value, .preimage = sinpi_preimage};
