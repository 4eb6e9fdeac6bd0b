// li, Li and R on the tape.
#include "expr/function.h"
#include "special/li.h"

#pragma GCC diagnostic ignored "-Wunused-parameter" // the signatures are those of ps_function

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

static double integral_slope(ps_cursor *cursor, double x, double value) { return 1 / log(x); }

static ps_interval integral_slopes(ps_cursor *cursor, ps_interval x, ps_interval range) {
  return ps_reciprocal(ps_logarithm(x, &(ps_trouble){PS_SMOOTH}));
}

static ps_interval li_range(ps_cursor *cursor, ps_interval x, ps_trouble *trouble) {
  return integral_range(ps_li, x, trouble);
}

static bool li_exact(ps_cursor *cursor, ps_arithmetic *arithmetic, ps_number *x) {
  return ps_known_value(x, 0, 0);
}

const ps_function ps_function_li = {.name = "li",
                                    .value = ps_li,
                                    .slope = integral_slope,
                                    .range = li_range,
                                    .slopes = integral_slopes,
                                    .exact = li_exact};

static ps_interval Li_range(ps_cursor *cursor, ps_interval x, ps_trouble *trouble) {
  return integral_range(ps_Li, x, trouble);
}

static bool Li_exact(ps_cursor *cursor, ps_arithmetic *arithmetic, ps_number *x) {
  return ps_known_value(x, 2, 0);
}

const ps_function ps_function_Li = {.name = "Li",
                                    .value = ps_Li,
                                    .slope = integral_slope,
                                    .range = Li_range,
                                    .slopes = integral_slopes,
                                    .exact = Li_exact};

static double R_slope(ps_cursor *cursor, double x, double value) { return ps_dR(x); }

// Between 0 and the least double R stays small, but it oscillates.
static ps_interval R_range(ps_cursor *cursor, ps_interval x, ps_trouble *trouble) {
  if (x.lo <= 0) ps_note_trouble(trouble, PS_DOMAIN_EDGE);
  if (x.hi < 0) return PS_EMPTY;
  double lo = x.lo > 0 ? ps_R(x.lo) : -ps_R(DBL_MIN);
  return ps_widened((ps_interval){lo, ps_R(x.hi)}, PS_LI_ERROR);
}

static ps_interval R_slopes(ps_cursor *cursor, ps_interval x, ps_interval range) {
  return ps_widened((ps_interval){ps_dR(x.hi), ps_dR(x.lo)}, PS_DR_ERROR);
}

static bool R_exact(ps_cursor *cursor, ps_arithmetic *arithmetic, ps_number *x) {
  return ps_known_value(x, 1, 1);
}

const ps_function ps_function_R = {.name = "R",
                                   .value = ps_R,
                                   .slope = R_slope,
                                   .range = R_range,
                                   .slopes = R_slopes,
                                   .exact = R_exact};
