// sinh, cosh and tanh.
#include "expr/function.h"

static ps_interval rising(double (*f)(double), ps_interval x) {
  return ps_from_libm(f(x.lo), f(x.hi));
}

static ps_interval cosh_over(ps_interval x) {
  return ps_meet(rising(cosh, ps_absolute(x)), (ps_interval){1, INFINITY});
}

static double sinh_slope(const ps_point_call *call) { return cosh(call->x[0]); }
static ps_interval sinh_range(ps_interval_call *call) { return rising(sinh, call->x[0]); }
static ps_interval sinh_slopes(const ps_interval_call *call) { return cosh_over(call->x[0]); }
static ps_interval sinh_preimage(const ps_interval_call *call) { return rising(asinh, call->y); }
static bool sinh_exact(ps_exact_call *call) { return ps_known_value(call, 0, 0); }

const ps_function ps_function_sinh = {PS_SMOOTH_PARTS(sinh), .real = sinh,
                                      .preimage = sinh_preimage};

static double cosh_slope(const ps_point_call *call) { return sinh(call->x[0]); }
static ps_interval cosh_range(ps_interval_call *call) { return cosh_over(call->x[0]); }
static ps_interval cosh_slopes(const ps_interval_call *call) { return rising(sinh, call->x[0]); }
static bool cosh_exact(ps_exact_call *call) { return ps_known_value(call, 0, 1); }

static ps_interval cosh_preimage(const ps_interval_call *call) {
  if (call->y.hi < 1) return PS_EMPTY;
  return ps_with_absolute(call->x[0],
                          rising(acosh, (ps_interval){ps_max(call->y.lo, 1), call->y.hi}));
}

const ps_function ps_function_cosh = {PS_SMOOTH_PARTS(cosh), .real = cosh,
                                      .preimage = cosh_preimage};

static double tanh_slope(const ps_point_call *call) { return pow(cosh(call->x[0]), -2); }
static bool tanh_exact(ps_exact_call *call) { return ps_known_value(call, 0, 0); }

static ps_interval tanh_range(ps_interval_call *call) {
  return ps_meet(rising(tanh, call->x[0]), (ps_interval){-1, 1});
}

static ps_interval tanh_slopes(const ps_interval_call *call) {
  return ps_whole_power(ps_reciprocal(cosh_over(call->x[0])), 2);
}

static ps_interval tanh_preimage(const ps_interval_call *call) {
  if (call->y.lo >= 1 || call->y.hi <= -1) return PS_EMPTY;
  return rising(atanh, ps_meet(call->y, (ps_interval){-1, 1}));
}

const ps_function ps_function_tanh = {PS_SMOOTH_PARTS(tanh), .real = tanh,
                                      .preimage = tanh_preimage};
