// abs, sqrt, exp and log on the tape.
#include "expr/function.h"

static double abs_slope(const ps_point_call *call) { return call->x[0] < 0 ? -1 : 1; }

static ps_interval abs_range(ps_interval_call *call) { return ps_absolute(call->x[0]); }

static ps_interval abs_slopes(const ps_interval_call *call) {
  return (ps_interval){call->x[0].lo < 0 ? -1 : 1,
                       call->x[0].lo < 0 && call->x[0].hi <= 0 ? -1 : 1};
}

static ps_interval abs_preimage(const ps_interval_call *call) {
  return ps_with_absolute(call->x[0], call->y);
}

static ps_word_result abs_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  (void)cursor;
  return ps_word_gives(y, x[0] < 0 ? -(ps_int128)x[0] : x[0]);
}

static bool abs_exact(ps_exact_call *call) {
  ps_number x = call->x[0];
  ps_interval range = ps_number_range(x);
  if (x.kind == PS_INEXACT ? range.hi <= 0 : ps_rational_sign(x.exact) < 0)
    return ps_gives(call, ps_number_negated(call->arithmetic, x));
  return (x.kind != PS_INEXACT || range.lo >= 0) && ps_gives(call, x);
}

const ps_function ps_function_abs = {PS_SMOOTH_PARTS(abs), .values = PS_KEEPS_WHOLE,
                                     .word = abs_word, .real = fabs, .preimage = abs_preimage};

static double sqrt_slope(const ps_point_call *call) { return 0.5 / call->y; }

static ps_interval sqrt_range(ps_interval_call *call) {
  return ps_square_root(call->x[0], &call->trouble);
}

static ps_interval sqrt_slopes(const ps_interval_call *call) {
  return ps_scaled(ps_reciprocal(call->y), 0.5);
}

static ps_interval sqrt_preimage(const ps_interval_call *call) {
  return ps_whole_power(call->y, 2);
}

static bool sqrt_exact(ps_exact_call *call) {
  return ps_gives(call, ps_number_square_root(call->arithmetic, call->x[0]));
}

const ps_function ps_function_sqrt = {PS_SMOOTH_PARTS(sqrt), .real = sqrt,
                                      .preimage = sqrt_preimage};

static double exp_slope(const ps_point_call *call) { return call->y; }

static ps_interval exp_range(ps_interval_call *call) { return ps_exponential(call->x[0]); }

static ps_interval exp_slopes(const ps_interval_call *call) { return call->y; }

static ps_interval exp_preimage(const ps_interval_call *call) {
  return ps_logarithm(call->y, &(ps_trouble){PS_SMOOTH});
}

static bool exp_exact(ps_exact_call *call) { return ps_known_value(call, 0, 1); }

const ps_function ps_function_exp = {PS_SMOOTH_PARTS(exp), .real = exp, .preimage = exp_preimage};

static double log_value(double x) { return x > 0 ? log(x) : NAN; }

static double log_slope(const ps_point_call *call) { return 1 / call->x[0]; }

static ps_interval log_range(ps_interval_call *call) {
  return ps_logarithm(call->x[0], &call->trouble);
}

static ps_interval log_slopes(const ps_interval_call *call) { return ps_reciprocal(call->x[0]); }

static ps_interval log_preimage(const ps_interval_call *call) { return ps_exponential(call->y); }

static bool log_exact(ps_exact_call *call) { return ps_known_value(call, 1, 0); }

const ps_function ps_function_log = {PS_SMOOTH_PARTS(log), .real = log_value,
                                     .preimage = log_preimage};
