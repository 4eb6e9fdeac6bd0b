#include "number/interval.h"

ps_interval ps_careful_product(ps_interval x, ps_interval y) {
  if (x.lo >= 0 && y.lo >= 0)
    return (ps_interval){ps_product_down(x.lo, y.lo), ps_product_up(x.hi, y.hi)};
  ps_interval low = ps_scaled(x, y.lo), high = ps_scaled(x, y.hi);
  return (ps_interval){ps_min(low.lo, high.lo), ps_max(low.hi, high.hi)};
}

double ps_middle_by_size(ps_interval x) {
  enum { MANY = 16 }; // up to here, halving is as quick
  if (-x.lo > x.hi) return -ps_middle_by_size(ps_negated(x));
  double near = ps_max(x.lo, 1), far = ps_min(x.hi, DBL_MAX);
  if (far <= MANY * near) return ps_middle((ps_interval){x.lo, far});
  return x.lo < -1 ? 0 : sqrt(near) * sqrt(far);
}

static double lowered(double x, double relative_error) {
  x = ps_min(x, DBL_MAX);
  return x - fabs(x) * relative_error - (fabs(x) < 0x1p-960 ? DBL_MIN : 0);
}

ps_interval ps_widened(ps_interval x, double relative_error) {
  return (ps_interval){lowered(x.lo, relative_error), -lowered(-x.hi, relative_error)};
}

ps_interval ps_from_libm(double lo, double hi) {
  return ps_widened((ps_interval){lo, hi}, 4 * DBL_EPSILON);
}

ps_interval ps_with_absolute(ps_interval x, ps_interval size) {
  size = ps_meet(size, PS_NOT_NEGATIVE);
  return ps_hull(ps_meet(x, size), ps_meet(x, ps_negated(size)));
}

// A bound below a / b for b >= 0, where b = 0 stands for the limit from above.
static double quotient_down(double a, double b) {
  if (a == 0) return 0;
  double quotient = a / b;
  if (fabs(quotient) > DBL_MIN) return ps_down(quotient);
  return a > 0 ? 0 : -2 * DBL_MIN;
}

// x over the positive part of y.
static ps_interval over_positive(ps_interval x, ps_interval y) {
  if (y.hi <= 0) return PS_EMPTY;
  double least = y.lo > 0 ? y.lo : 0;
  return (ps_interval){quotient_down(x.lo, x.lo > 0 ? y.hi : least),
                       -quotient_down(-x.hi, x.hi < 0 ? y.hi : least)};
}

static ps_interval over_negative(ps_interval x, ps_interval y) {
  return over_positive(ps_negated(x), ps_negated(y));
}

// The common case, without a branch on the signs: no end is at 0 or infinity, nor 0 in y.
static inline bool plain_quotient(ps_interval x, ps_interval y, ps_interval *quotient) {
  if (!(y.lo * y.hi > 0)) return false;
  double a = x.lo / y.lo, b = x.lo / y.hi, c = x.hi / y.lo, d = x.hi / y.hi;
  double lo = ps_min(ps_min(a, b), ps_min(c, d)), hi = ps_max(ps_max(a, b), ps_max(c, d));
  *quotient = (ps_interval){lo - fabs(lo) * DBL_EPSILON, hi + fabs(hi) * DBL_EPSILON};
  return ps_min(fabs(lo), fabs(hi)) > DBL_MIN && fabs((a + b) + (c + d)) <= DBL_MAX;
}

ps_interval ps_quotient(ps_interval x, ps_interval y, ps_trouble *trouble) {
  ps_interval quotient;
  if (plain_quotient(x, y, &quotient)) return quotient;
  if (ps_holds(y, 0)) ps_note_trouble(trouble, PS_POLE);
  return ps_hull(over_positive(x, y), over_negative(x, y));
}

ps_interval ps_reciprocal(ps_interval x) {
  return ps_holds(x, 0) ? PS_ALL_REALS : ps_quotient(ps_just(1), x, &(ps_trouble){PS_SMOOTH});
}

ps_interval ps_factor_preimage(ps_interval x, ps_interval y, ps_interval result) {
  ps_interval quotient;
  if (plain_quotient(result, y, &quotient)) return ps_meet(x, quotient);
  if (ps_holds(y, 0) && ps_holds(result, 0)) return x;
  return ps_hull(ps_meet(x, over_positive(result, y)), ps_meet(x, over_negative(result, y)));
}

// For x >= 0 and n >= 1.
static ps_interval positive_power(ps_interval x, int n) {
  ps_interval power = x;
  for (int bit = 30 - __builtin_clz((unsigned)n); bit >= 0; bit--) {
    power = (ps_interval){ps_product_down(power.lo, power.lo), ps_product_up(power.hi, power.hi)};
    if (n >> bit & 1)
      power = (ps_interval){ps_product_down(power.lo, x.lo), ps_product_up(power.hi, x.hi)};
  }
  return power;
}

// Extends a rising function of x >= 0 to an odd one.
static ps_interval odd(ps_interval (*f)(ps_interval, int), ps_interval x, int n) {
  if (x.lo >= 0) return f(x, n);
  if (x.hi <= 0) return ps_negated(f(ps_negated(x), n));
  return (ps_interval){-f(ps_just(-x.lo), n).hi, f(ps_just(x.hi), n).hi};
}

ps_interval ps_whole_power(ps_interval x, int n) {
  if (n == 0) return ps_just(1);
  return n % 2 == 0 ? positive_power(ps_absolute(x), n) : odd(positive_power, x, n);
}

// For x >= 0. Rounding 1/n moves the result by up to |log x| / n < 745 / n units.
static ps_interval positive_root(ps_interval x, int n) {
  if (n == 2) return (ps_interval){ps_down(sqrt(x.lo)), ps_up(sqrt(x.hi))};
  if (n == 1 || x.hi == 0) return x;
  ps_interval root = {pow(x.lo, 1.0 / n), pow(x.hi, 1.0 / n)};
  return ps_meet(ps_widened(root, (4 + 745.0 / n) * DBL_EPSILON), PS_NOT_NEGATIVE);
}

ps_interval ps_whole_power_preimage(ps_interval x, int n, ps_interval result) {
  if (n == 0) return x;
  if (n % 2 == 1) return ps_meet(x, odd(positive_root, result, n));
  result = ps_meet(result, PS_NOT_NEGATIVE);
  return ps_is_empty(result) ? result : ps_with_absolute(x, positive_root(result, n));
}

ps_interval ps_square_root(ps_interval x, ps_trouble *trouble) {
  if (x.lo < 0) ps_note_trouble(trouble, PS_DOMAIN_EDGE);
  return x.hi < 0 ? PS_EMPTY : positive_root(ps_meet(x, PS_NOT_NEGATIVE), 2);
}

ps_interval ps_exponential(ps_interval x) {
  return ps_meet(ps_from_libm(exp(x.lo), exp(x.hi)), PS_NOT_NEGATIVE);
}

ps_interval ps_logarithm(ps_interval x, ps_trouble *trouble) {
  if (x.lo <= 0) ps_note_trouble(trouble, PS_POLE);
  return x.hi <= 0 ? PS_EMPTY : ps_from_libm(x.lo > 0 ? log(x.lo) : -INFINITY, log(x.hi));
}

// For x >= 0. The power is monotone in each operand, so its extremes lie at the corners.
static ps_interval power_of_size(ps_interval x, ps_interval y) {
  if (ps_is_empty(x) || (x.hi == 0 && y.hi < 0)) return PS_EMPTY;
  double corners[] = {pow(fabs(x.lo), y.lo), pow(fabs(x.lo), y.hi), pow(fabs(x.hi), y.lo),
                      pow(fabs(x.hi), y.hi)};
  ps_interval range = PS_EMPTY;
  for (int i = 0; i < 4; i++) range = ps_hull(range, ps_just(corners[i]));
  return ps_meet(ps_from_libm(range.lo, range.hi), PS_NOT_NEGATIVE);
}

ps_interval ps_power(ps_interval x, ps_interval y, ps_trouble *trouble) {
  bool whole_exponent = y.lo == y.hi && y.lo == floor(y.lo);
  bool defined = x.lo > 0 || (x.lo == 0 && y.lo > 0) || (whole_exponent && (y.lo >= 0 || x.hi < 0));
  if (!defined) ps_note_trouble(trouble, y.lo <= 0 || x.hi < 0 ? PS_POLE : PS_DOMAIN_EDGE);
  ps_interval range = power_of_size(ps_meet(x, PS_NOT_NEGATIVE), y);
  ps_interval integers = {ceil(y.lo), floor(y.hi)};
  if (x.lo >= 0 || ps_is_empty(integers)) return range;

  ps_interval size = power_of_size(ps_meet(ps_negated(x), PS_NOT_NEGATIVE), integers);
  bool several = integers.lo < integers.hi, even = fmod(integers.lo, 2) == 0;
  if (several || even) range = ps_hull(range, size);
  return several || !even ? ps_hull(range, ps_negated(size)) : range;
}

// For x >= 0, x^y = z means y log x = log z.
ps_interval ps_base_preimage(ps_interval x, ps_interval y, ps_interval result) {
  if (x.lo < 0 && ceil(y.lo) <= y.hi) return x;
  x = ps_meet(x, PS_NOT_NEGATIVE);
  if (ps_is_empty(x) || (x.lo == 0 && y.lo <= 0)) return x; // 0^0 has no logarithm to go by
  if (result.hi <= 0) return result.hi == 0 ? ps_meet(x, ps_just(0)) : PS_EMPTY;
  ps_interval log_x =
      ps_factor_preimage(PS_ALL_REALS, y, ps_logarithm(result, &(ps_trouble){PS_SMOOTH}));
  return ps_is_empty(log_x) ? log_x : ps_meet(x, ps_exponential(log_x));
}

ps_interval ps_exponent_preimage(ps_interval x, ps_interval y, ps_interval result) {
  ps_trouble ignored = PS_SMOOTH;
  if (x.lo <= 0) return y;
  return result.hi <= 0
             ? PS_EMPTY
             : ps_factor_preimage(y, ps_logarithm(x, &ignored), ps_logarithm(result, &ignored));
}
