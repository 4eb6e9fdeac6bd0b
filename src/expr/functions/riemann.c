// li, Li and R on the tape.
#include "expr/function.h"
#include "special/li.h"

// Near a zero of the integral the error is absolute.
static ps_interval integral_at(double (*integral)(double), double x) {
  double absolute = x >= 1.25 && x <= 4 ? PS_LI_ERROR : 0;
  return ps_sum(ps_widened(ps_just(integral(x)), PS_LI_ERROR), (ps_interval){-absolute, absolute});
}

// It falls to a pole at 1 and rises from there, so it is greatest at an end.
static ps_interval integral_range(double (*integral)(double), ps_interval x, ps_trouble *trouble) {
  if (x.lo <= 0) ps_note_trouble(trouble, PS_DOMAIN_EDGE);
  if (x.hi < 0 || (x.lo == 1 && x.hi == 1)) return PS_EMPTY;
  ps_interval range = ps_hull(integral_at(integral, ps_max(x.lo, 0)), integral_at(integral, x.hi));
  if (!ps_holds(x, 1)) return range;
  ps_note_trouble(trouble, PS_POLE);
  return (ps_interval){-INFINITY, range.hi};
}

static double integral_slope(const ps_point_call *call) { return 1 / log(call->x[0]); }

static ps_interval integral_slopes(const ps_interval_call *call) {
  return ps_reciprocal(ps_logarithm(call->x[0], &(ps_trouble){PS_SMOOTH}));
}

static ps_interval li_range(ps_interval_call *call) {
  return integral_range(ps_li, call->x[0], &call->trouble);
}

static bool li_exact(ps_exact_call *call) { return ps_known_value(call, 0, 0); }

const ps_function ps_function_li = {.name = "li",
                                    .real = ps_li,
                                    .slope = integral_slope,
                                    .range = li_range,
                                    .slopes = integral_slopes,
                                    .exact = li_exact};

static ps_interval Li_range(ps_interval_call *call) {
  return integral_range(ps_Li, call->x[0], &call->trouble);
}

static bool Li_exact(ps_exact_call *call) { return ps_known_value(call, 2, 0); }

const ps_function ps_function_Li = {.name = "Li",
                                    .real = ps_Li,
                                    .slope = integral_slope,
                                    .range = Li_range,
                                    .slopes = integral_slopes,
                                    .exact = Li_exact};

static double R_slope(const ps_point_call *call) { return ps_dR(call->x[0]); }

// Between 0 and the least double R stays small, but it oscillates.
static ps_interval R_range(ps_interval_call *call) {
  if (call->x[0].lo <= 0) ps_note_trouble(&call->trouble, PS_DOMAIN_EDGE);
  if (call->x[0].hi < 0) return PS_EMPTY;
  double lo = call->x[0].lo > 0 ? ps_R(call->x[0].lo) : -ps_R(DBL_MIN);
  return ps_widened((ps_interval){lo, ps_R(call->x[0].hi)}, PS_LI_ERROR);
}

static ps_interval R_slopes(const ps_interval_call *call) {
  return ps_widened((ps_interval){ps_dR(call->x[0].hi), ps_dR(call->x[0].lo)}, PS_DR_ERROR);
}

static bool R_exact(ps_exact_call *call) { return ps_known_value(call, 1, 1); }

const ps_function ps_function_R = {PS_SMOOTH_PARTS(R), .real = ps_R};
