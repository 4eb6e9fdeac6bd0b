#include "number/ball.h"

#include <limits.h>
#include <stdlib.h>

// Covers the rounding of a few operations on radii, even where a long double is only a double.
static const long double SLACK = 0x1p-48L;
// Exponents stay within this, so that the sum of two cannot overflow.
enum { MAX_ORDER = 1 << 24 };

void ps_precision_free(ps_precision *precision) {
  ps_arena_free(&precision->arena);
  ps_arena_free(&precision->pi_arena);
}

static long double up(long double x) { return x + x * SLACK + LDBL_MIN; }

// 0 times anything is 0.
static long double times(long double a, long double b) { return a == 0 || b == 0 ? 0 : up(a * b); }

// The middle's absolute value, to rounding.
static long double size_of(ps_ball a) {
  int exponent;
  long double leading = ps_natural_leading(a.digits, &exponent);
  return ldexpl(leading, exponent + a.exponent);
}

long double ps_ball_above(ps_ball a) { return ps_ball_is_zero(a) ? 0 : up(size_of(a) + a.radius); }

long double ps_ball_below(ps_ball a) {
  long double size = fminl(size_of(a), LDBL_MAX), least = size * (1 - SLACK) - a.radius - LDBL_MIN;
  return least > 0 ? least : 0;
}

int ps_ball_sign(ps_ball a) {
  bool apart = a.radius == 0 ? a.digits.size > 0 : ps_ball_below(a) > 0;
  return !apart ? 0 : a.negative ? -1 : 1;
}

double ps_ball_value(ps_ball a) {
  double size = (double)fminl(size_of(a), DBL_MAX);
  return a.negative && size > 0 ? -size : size;
}

static double double_above(long double x) {
  if (fabsl(x) > DBL_MAX) return x > 0 ? INFINITY : -DBL_MAX;
  double near = (double)x;
  return near < x ? nextafter(near, INFINITY) : near;
}

ps_interval ps_ball_range(ps_ball a) {
  if (!ps_ball_is_known(a)) return PS_ALL_REALS;
  long double size = size_of(a), radius = a.radius;
  int length = ps_natural_bits(a.digits) - ps_natural_twos(a.digits);
  bool is_double = length <= DBL_MANT_DIG && abs(ps_ball_order(a)) < DBL_MAX_EXP - DBL_MANT_DIG;
  if (radius > 0 || (length > 0 && !is_double))
    radius = up(radius + fminl(size, LDBL_MAX) * 4 * LDBL_EPSILON);
  ps_interval range = {-double_above(radius - fminl(size, LDBL_MAX)), double_above(size + radius)};
  return a.negative ? ps_negated(range) : range;
}

ps_ball ps_ball_widened(ps_ball a, long double error) {
  if (error != 0) a.radius = up(a.radius + error);
  return ps_ball_is_known(a) ? a : PS_UNKNOWN_BALL;
}

static ps_ball bounded(ps_ball a) {
  if (a.digits.size == 0) a.exponent = 0;
  if (!ps_ball_is_known(a) || ps_ball_order(a) > MAX_ORDER) return PS_UNKNOWN_BALL;
  return ps_ball_order(a) < -MAX_ORDER ? (ps_ball){.radius = up(a.radius)} : a;
}

ps_ball ps_ball_shifted(ps_ball a, int bits) {
  a.exponent += bits;
  if (a.radius > 0) a.radius = ldexpl(a.radius, bits) + LDBL_MIN;
  return bounded(a);
}

ps_ball ps_ball_copy(ps_arena *arena, ps_ball a) {
  if (a.digits.size > 0) a.digits.limbs = ps_natural_copy(arena, a.digits, a.digits.size);
  return a.digits.size > 0 && a.digits.limbs == NULL ? PS_UNKNOWN_BALL : a;
}

// Drops whole limbs, which needs no copy: those that are 0, and those beyond the precision.
static ps_ball rounded(const ps_precision *p, ps_ball a) {
  int lost = INT_MIN; // what is dropped is below 2^lost
  while (a.digits.size > 0 &&
         (a.digits.limbs[0] == 0 || ps_natural_bits(a.digits) >= p->bits + 64)) {
    a.exponent += 64;
    lost = a.digits.limbs[0] != 0 ? a.exponent : lost;
    a.digits = (ps_natural){a.digits.limbs + 1, a.digits.size - 1};
  }
  if (lost != INT_MIN) a.radius = up(a.radius + ldexpl(1, lost));
  return bounded(a);
}

ps_ball ps_ball_integer(ps_precision *p, int64_t n) {
  return (ps_ball){.digits = ps_natural_from(&p->arena, ps_word_magnitude(n)), .negative = n < 0};
}

ps_ball ps_ball_double(ps_precision *p, double x) {
  if (!isfinite(x)) return PS_UNKNOWN_BALL;
  int exponent;
  int64_t digits = (int64_t)ldexp(frexp(x, &exponent), DBL_MANT_DIG);
  return ps_ball_shifted(ps_ball_integer(p, digits), exponent - DBL_MANT_DIG);
}

ps_ball ps_ball_interval(ps_precision *p, ps_interval x) {
  if (ps_is_empty(x) || !isfinite(ps_magnitude(x))) return PS_UNKNOWN_BALL;
  double middle = ps_middle(x);
  long double radius = fmaxl((long double)x.hi - middle, (long double)middle - x.lo);
  return ps_ball_widened(ps_ball_double(p, middle), radius);
}

ps_ball ps_ball_rational(ps_precision *p, ps_rational a) {
  if (a.fraction == NULL) return ps_ball_integer(p, a.small);
  ps_ball top = {.digits = a.fraction->top, .negative = a.fraction->negative};
  return ps_ball_quotient(p, top, (ps_ball){.digits = a.fraction->bottom});
}

ps_ball ps_ball_sum(ps_precision *p, ps_ball a, ps_ball b) {
  if (b.digits.size == 0) return ps_ball_widened(a, b.radius);
  if (a.digits.size == 0 || ps_ball_order(a) < ps_ball_order(b)) return ps_ball_sum(p, b, a);
  if (ps_ball_order(a) - ps_ball_order(b) > p->bits + 64)
    return ps_ball_widened(a, ps_ball_above(b));
  ps_ball sum = {.exponent = a.exponent < b.exponent ? a.exponent : b.exponent};
  ps_natural x = ps_natural_shift(&p->arena, a.digits, a.exponent - sum.exponent);
  ps_natural y = ps_natural_shift(&p->arena, b.digits, b.exponent - sum.exponent);
  bool a_leads = ps_natural_compare(x, y) >= 0;
  sum.negative = a_leads ? a.negative : b.negative;
  sum.digits = a.negative == b.negative ? ps_natural_add(&p->arena, x, y)
               : a_leads                ? ps_natural_subtract(&p->arena, x, y)
                                        : ps_natural_subtract(&p->arena, y, x);
  return rounded(p, ps_ball_widened(sum, a.radius + b.radius));
}

ps_ball ps_ball_product(ps_precision *p, ps_ball a, ps_ball b) {
  if (!ps_ball_is_known(a) || !ps_ball_is_known(b)) return PS_UNKNOWN_BALL;
  ps_ball product = {0, ps_natural_multiply(&p->arena, a.digits, b.digits), a.exponent + b.exponent,
                     a.negative != b.negative};
  if (a.radius > 0) product.radius = times(a.radius, ps_ball_above(b));
  if (b.radius > 0)
    product = ps_ball_widened(product, times(b.radius, ps_ball_above(ps_ball_middle(a))));
  return rounded(p, product);
}

ps_ball ps_ball_quotient(ps_precision *p, ps_ball a, ps_ball b) {
  if (!ps_ball_is_known(a) || ps_ball_sign(b) == 0) return PS_UNKNOWN_BALL;
  int shift = p->bits + ps_natural_bits(b.digits) - ps_natural_bits(a.digits);
  if (shift < 0) shift = 0;
  ps_natural rest, top = ps_natural_shift(&p->arena, a.digits, shift);
  ps_ball quotient = {0, ps_natural_divide(&p->arena, top, b.digits, &rest),
                      a.exponent - shift - b.exponent, a.negative != b.negative};
  if (rest.size > 0) quotient.radius = up(ldexpl(1, quotient.exponent));
  long double moved = a.radius + (b.radius > 0 ? times(b.radius, ps_ball_above(quotient)) : 0);
  return rounded(p, ps_ball_widened(quotient, moved > 0 ? up(moved / ps_ball_below(b)) : 0));
}

ps_ball ps_ball_whole_power(ps_precision *p, ps_ball a, uint64_t n) {
  if (n == 1 || !ps_ball_is_known(a)) return a;
  if (n == 0) return ps_ball_integer(p, 1);
  ps_ball half = ps_ball_whole_power(p, a, n / 2), square = ps_ball_product(p, half, half);
  return n % 2 == 1 ? ps_ball_product(p, square, a) : square;
}

ps_ball ps_ball_sqrt(ps_precision *p, ps_ball a) {
  if (ps_ball_sign(a) <= 0) return ps_ball_is_zero(a) ? a : PS_UNKNOWN_BALL;
  int shift = 2 * p->bits - ps_natural_bits(a.digits);
  if (shift < 0) shift = 0;
  shift += (a.exponent - shift) % 2 != 0;
  ps_natural square = ps_natural_shift(&p->arena, a.digits, shift);
  ps_ball root = {.digits = ps_natural_root(&p->arena, square, 2),
                  .exponent = (a.exponent - shift) / 2};
  if (ps_natural_compare(ps_natural_multiply(&p->arena, root.digits, root.digits), square) != 0)
    root.radius = up(ldexpl(1, root.exponent));
  long double moved = a.radius > 0 ? up(a.radius / (2 * sqrtl(ps_ball_below(a)))) : 0;
  return rounded(p, ps_ball_widened(root, moved));
}

ps_ball ps_ball_floor(ps_precision *p, ps_ball a) {
  if (a.exponent >= 0 || a.exponent + ps_natural_twos(a.digits) >= 0 || a.digits.size == 0)
    return a.radius == 0 ? a : PS_UNKNOWN_BALL;
  ps_natural whole = ps_natural_shift(&p->arena, a.digits, a.exponent);
  ps_natural next = ps_natural_add(&p->arena, whole, ps_natural_from(&p->arena, 1));
  ps_ball inner = {.digits = whole, .negative = a.negative}, outer = inner;
  outer.digits = next;
  bool steps = a.radius > 0 && (ps_ball_sign(ps_ball_difference(p, a, inner)) == 0 ||
                                ps_ball_sign(ps_ball_difference(p, a, outer)) == 0);
  return steps ? PS_UNKNOWN_BALL : a.negative ? outer : inner;
}
