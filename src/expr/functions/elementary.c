// abs, sqrt, exp and log on the tape.
#include "expr/function.h"

#pragma GCC diagnostic ignored "-Wunused-parameter" // the signatures are those of ps_function

static double abs_slope(ps_cursor *cursor, double x, double value) { return x < 0 ? -1 : 1; }

static ps_interval abs_range(ps_cursor *cursor, ps_interval x, ps_trouble *trouble) {
  return ps_absolute(x);
}

static ps_interval abs_slopes(ps_cursor *cursor, ps_interval x, ps_interval range) {
  return (ps_interval){x.lo < 0 ? -1 : 1, x.lo < 0 && x.hi <= 0 ? -1 : 1};
}

static ps_interval abs_preimage(ps_cursor *cursor, ps_interval x, ps_interval y) {
  return ps_with_absolute(x, y);
}

static bool abs_exact(ps_cursor *cursor, ps_arithmetic *arithmetic, ps_number *x) {
  ps_interval range = ps_number_range(*x);
  if (x->kind == PS_INEXACT ? range.hi <= 0 : ps_rational_sign(x->exact) < 0) {
    *x = ps_number_negated(arithmetic, *x);
    return true;
  }
  return x->kind != PS_INEXACT || range.lo >= 0;
}

const ps_function ps_function_abs = {.name = "abs",
                                     .value = fabs,
                                     .slope = abs_slope,
                                     .range = abs_range,
                                     .slopes = abs_slopes,
                                     .preimage = abs_preimage,
                                     .exact = abs_exact};

static double sqrt_slope(ps_cursor *cursor, double x, double value) { return 0.5 / value; }

static ps_interval sqrt_range(ps_cursor *cursor, ps_interval x, ps_trouble *trouble) {
  return ps_square_root(x, trouble);
}

static ps_interval sqrt_slopes(ps_cursor *cursor, ps_interval x, ps_interval range) {
  return ps_scaled(ps_reciprocal(range), 0.5);
}

static ps_interval sqrt_preimage(ps_cursor *cursor, ps_interval x, ps_interval y) {
  return ps_meet(x, ps_whole_power(y, 2));
}

static bool sqrt_exact(ps_cursor *cursor, ps_arithmetic *arithmetic, ps_number *x) {
  *x = ps_number_square_root(arithmetic, *x);
  return true;
}

const ps_function ps_function_sqrt = {.name = "sqrt",
                                      .value = sqrt,
                                      .slope = sqrt_slope,
                                      .range = sqrt_range,
                                      .slopes = sqrt_slopes,
                                      .preimage = sqrt_preimage,
                                      .exact = sqrt_exact};

static double exp_slope(ps_cursor *cursor, double x, double value) { return value; }

static ps_interval exp_range(ps_cursor *cursor, ps_interval x, ps_trouble *trouble) {
  return ps_exponential(x);
}

static ps_interval exp_slopes(ps_cursor *cursor, ps_interval x, ps_interval range) { return range; }

static ps_interval exp_preimage(ps_cursor *cursor, ps_interval x, ps_interval y) {
  return ps_meet(x, ps_logarithm(y, &(ps_trouble){PS_SMOOTH}));
}

static bool exp_exact(ps_cursor *cursor, ps_arithmetic *arithmetic, ps_number *x) {
  return ps_known_value(x, 0, 1);
}

const ps_function ps_function_exp = {.name = "exp",
                                     .value = exp,
                                     .slope = exp_slope,
                                     .range = exp_range,
                                     .slopes = exp_slopes,
                                     .preimage = exp_preimage,
                                     .exact = exp_exact};

static double log_value(double x) { return x > 0 ? log(x) : NAN; }

static double log_slope(ps_cursor *cursor, double x, double value) { return 1 / x; }

static ps_interval log_range(ps_cursor *cursor, ps_interval x, ps_trouble *trouble) {
  return ps_logarithm(x, trouble);
}

static ps_interval log_slopes(ps_cursor *cursor, ps_interval x, ps_interval range) {
  return ps_reciprocal(x);
}

static ps_interval log_preimage(ps_cursor *cursor, ps_interval x, ps_interval y) {
  return ps_meet(x, ps_exponential(y));
}

static bool log_exact(ps_cursor *cursor, ps_arithmetic *arithmetic, ps_number *x) {
  return ps_known_value(x, 1, 0);
}

const ps_function ps_function_log = {.name = "log",
                                     .value = log_value,
                                     .slope = log_slope,
                                     .range = log_range,
                                     .slopes = log_slopes,
                                     .preimage = log_preimage,
                                     .exact = log_exact};
