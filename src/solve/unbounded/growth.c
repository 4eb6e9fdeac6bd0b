// The static functions give upper ends. A lower end is the negated upper end of the negation.
#include "solve/unbounded/growth.h"

// Exponents are multiples of 1 / GRID up to GRID in size, so that they add up exactly.
#define GRID 0x1p24
#define LIBM_ERROR 1e-12 // relative; ample for a few calls of exp and log

static const ps_order ZERO = {0, 0, 0}, UNBOUNDED = {INFINITY, 0, 0};

ps_tail ps_tail_from(double from) { return (ps_tail){from, ps_from_libm(log(from), log(from))}; }

static ps_order negated(ps_order x) { return (ps_order){-x.c, x.a, x.b}; }

// Moves the exponents to the grid, the way that raises the value.
static ps_order settled(ps_order x) {
  if (x.c == 0 || isinf(x.c)) return (ps_order){x.c, 0, 0};
  double sign = x.c > 0 ? 1 : -1, a = ceil(sign * x.a * GRID) / GRID,
         b = ceil(sign * x.b * GRID) / GRID;
  if (a > GRID || b > GRID) return x.c > 0 ? UNBOUNDED : ZERO;
  return (ps_order){x.c, sign * ps_max(a, -GRID), sign * ps_max(b, -GRID)};
}

static bool is_slower(ps_order x, ps_order y) { return x.b != y.b ? x.b < y.b : x.a < y.a; }

// At least the greatest ratio of x's growth to y's, which must be no slower.
static double largest_ratio(const ps_tail *tail, ps_order x, ps_order y) {
  double a = x.a - y.a, b = x.b - y.b, t = tail->from;
  if (a == 0 && b == 0) return 1;
  if (a > 0) t = ps_max(t, -a / b); // where the ratio peaks
  double polynomial = a * log(t), exponential = b * t;
  if (exponential == -INFINITY) return DBL_MIN;
  double error = LIBM_ERROR * (1 + fabs(polynomial) + fabs(exponential));
  return exp(polynomial + exponential + error) + DBL_MIN;
}

// The least upper end with the growth of `like`.
static ps_order restated(const ps_tail *tail, ps_order x, ps_order like) {
  if (x.c == 0 || isinf(x.c) || (x.a == like.a && x.b == like.b)) return x;
  if (x.c > 0 && is_slower(like, x)) return UNBOUNDED;
  if (x.c < 0 && is_slower(x, like)) return ZERO;
  double factor =
      x.c > 0 ? largest_ratio(tail, x, like) : ps_down(1 / largest_ratio(tail, like, x));
  return settled((ps_order){ps_product_up(x.c, factor), like.a, like.b});
}

static ps_order sum(const ps_tail *tail, ps_order x, ps_order y) {
  if (x.c == 0 || y.c == 0) return x.c == 0 ? y : x;
  if (x.c == INFINITY || y.c == INFINITY) return UNBOUNDED;
  ps_order fast = is_slower(x, y) ? y : x, slow = is_slower(x, y) ? x : y;
  fast.c = ps_up(fast.c + restated(tail, slow, fast).c);
  return settled(fast);
}

static ps_order larger(const ps_tail *tail, ps_order x, ps_order y) {
  if (!(x.c > 0 && y.c > 0) && !(x.c < 0 && y.c < 0)) return x.c > y.c ? x : y;
  if (isinf(x.c) || isinf(y.c)) return x.c > y.c ? x : y;
  ps_order like = is_slower(x, y) == (x.c > 0) ? y : x;
  like.c = ps_max(restated(tail, x, like).c, restated(tail, y, like).c);
  return settled(like);
}

static ps_order product(ps_order x, ps_order y) {
  return settled((ps_order){ps_product_up(x.c, y.c), x.a + y.a, x.b + y.b});
}

// Of a lower end that is not negative.
static ps_order reciprocal(ps_order x) {
  return x.c == 0 ? UNBOUNDED : settled((ps_order){ps_up(1 / x.c) + DBL_MIN, -x.a, -x.b});
}

// The lower end to match.
static ps_order reciprocal_below(ps_order x) {
  double c = x.c > 0 && x.c < 1 / DBL_MIN ? ps_down(1 / x.c) : 0;
  return negated(settled((ps_order){-c, -x.a, -x.b}));
}

ps_interval ps_growth_range(const ps_tail *tail, ps_growth x) {
  return (ps_interval){-restated(tail, negated(x.lo), ZERO).c, restated(tail, x.hi, ZERO).c};
}

ps_growth ps_growth_negated(ps_growth x) { return (ps_growth){negated(x.hi), negated(x.lo)}; }

ps_growth ps_growth_sum(const ps_tail *tail, ps_growth x, ps_growth y) {
  return (ps_growth){negated(sum(tail, negated(x.lo), negated(y.lo))), sum(tail, x.hi, y.hi)};
}

static ps_order largest_product(const ps_tail *tail, ps_growth x, ps_growth y) {
  if (x.lo.c >= 0 && y.lo.c >= 0) return product(x.hi, y.hi);
  if (x.hi.c <= 0 && y.hi.c <= 0) return product(x.lo, y.lo);
  if (x.lo.c >= 0 && y.hi.c <= 0) return product(x.lo, y.hi);
  if (x.hi.c <= 0 && y.lo.c >= 0) return product(x.hi, y.lo);
  return larger(tail, product(x.lo, y.lo), product(x.hi, y.hi));
}

ps_growth ps_growth_product(const ps_tail *tail, ps_growth x, ps_growth y) {
  return (ps_growth){negated(largest_product(tail, ps_growth_negated(x), y)),
                     largest_product(tail, x, y)};
}

ps_growth ps_growth_max(const ps_tail *tail, ps_growth x, ps_growth y) {
  bool alike = isfinite(x.lo.c) && isfinite(y.lo.c) && x.lo.c * y.lo.c > 0;
  bool by_growth = alike && (x.lo.a != y.lo.a || x.lo.b != y.lo.b);
  bool second = by_growth ? is_slower(x.lo, y.lo) == (x.lo.c > 0) : x.lo.c < y.lo.c;
  return (ps_growth){second ? y.lo : x.lo, larger(tail, x.hi, y.hi)}; // either lower end would do
}

ps_growth ps_growth_absolute(const ps_tail *tail, ps_growth x) {
  if (x.lo.c >= 0) return x;
  if (x.hi.c <= 0) return ps_growth_negated(x);
  return (ps_growth){ZERO, larger(tail, negated(x.lo), x.hi)};
}

ps_growth ps_growth_reciprocal(ps_growth x) {
  if (x.lo.c >= 0) return (ps_growth){reciprocal_below(x.hi), reciprocal(x.lo)};
  if (x.hi.c <= 0) return ps_growth_negated(ps_growth_reciprocal(ps_growth_negated(x)));
  return ps_bounded_growth(PS_ALL_REALS);
}

static ps_order whole_power(ps_order x, int n) {
  if (isinf(x.c)) return x;
  return settled((ps_order){ps_whole_power(ps_just(x.c), n).hi, n * x.a, n * x.b});
}

ps_growth ps_growth_whole_power(const ps_tail *tail, ps_growth x, int n) {
  if (n == 0) return ps_bounded_growth(ps_just(1));
  if (n % 2 == 0) x = ps_growth_absolute(tail, x);
  ps_order lo =
      n % 2 == 1
          ? whole_power(negated(x.lo), n)
          : settled((ps_order){-ps_whole_power(ps_just(x.lo.c), n).lo, n * x.lo.a, n * x.lo.b});
  return (ps_growth){negated(lo), whole_power(x.hi, n)};
}

// Keeps the product exact where a half or a quarter allows that.
static ps_interval times(ps_interval exponent, double factor) {
  bool exact = exponent.lo == exponent.hi && fma(exponent.lo, factor, -exponent.lo * factor) == 0;
  return exact ? ps_just(exponent.lo * factor) : ps_scaled(exponent, factor);
}

ps_growth ps_growth_root(ps_growth x, ps_interval exponent) {
  ps_trouble ignored = PS_SMOOTH;
  double lo = x.lo.c > 0 ? ps_power(ps_just(x.lo.c), exponent, &ignored).lo : 0;
  double hi = x.hi.c > 0 ? ps_power(ps_just(x.hi.c), exponent, &ignored).hi : 0;
  return (ps_growth){
      negated(settled((ps_order){-lo, times(exponent, x.lo.a).lo, times(exponent, x.lo.b).lo})),
      settled((ps_order){hi, times(exponent, x.hi.a).hi, times(exponent, x.hi.b).hi})};
}

static ps_order exponential(const ps_tail *tail, ps_order x) {
  const ps_order linear = {1, 1, 0};
  bool as_line = x.c > 0 ? is_slower(ZERO, x) : !is_slower(x, linear);
  x = restated(tail, x, as_line ? linear : ZERO);
  if (x.c == INFINITY) return UNBOUNDED;
  return settled(x.a == 1 ? (ps_order){1, 0, x.c}
                          : (ps_order){ps_exponential(ps_just(x.c)).hi, 0, 0});
}

ps_growth ps_growth_exponential(const ps_tail *tail, ps_growth x) {
  return (ps_growth){reciprocal_below(exponential(tail, negated(x.lo))), exponential(tail, x.hi)};
}

// log t is at most t^k / (e k), which is nearly tight for k near 1 / log t.
static ps_order logarithm(const ps_tail *tail, ps_order x) {
  if (!(x.c > 0) || x.c == INFINITY) return UNBOUNDED;
  double k = ldexp(1, -ilogb(ps_max(2, tail->logarithm.lo)));
  ps_order of_t = x.a > 0 ? (ps_order){ps_product_up(x.a, ps_up(ps_up(1 / M_E)) / k), k, 0}
                          : (ps_order){ps_product_up(x.a, tail->logarithm.lo), 0, 0};
  ps_order constant = {ps_from_libm(log(x.c), log(x.c)).hi, 0, 0};
  return sum(tail, sum(tail, constant, of_t), settled((ps_order){x.b, 1, 0}));
}

ps_growth ps_growth_logarithm(const ps_tail *tail, ps_growth x) {
  ps_order of_reciprocal = x.lo.c > 0 ? logarithm(tail, reciprocal(x.lo)) : UNBOUNDED;
  return (ps_growth){negated(of_reciprocal), logarithm(tail, x.hi)};
}
