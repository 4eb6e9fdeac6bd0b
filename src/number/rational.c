#include "number/rational.h"

#include "number/euclid.h"

ps_fraction ps_rational_unpacked(ps_arena *arena, ps_rational a) {
  if (a.fraction != NULL) return *a.fraction;
  return (ps_fraction){a.small < 0, ps_natural_from(arena, ps_word_magnitude(a.small)),
                       ps_natural_from(arena, 1)};
}

ps_rational ps_rational_packed(ps_arena *arena, ps_fraction a) {
  uint64_t top = (uint64_t)ps_natural_low_bits(a.top);
  if (a.top.size == 0) return ps_integer(0);
  if (ps_natural_bits(a.bottom) == 1 && a.top.size == 1 && top <= (uint64_t)INT64_MAX + a.negative)
    return ps_integer(a.negative ? -(int64_t)(top - 1) - 1 : (int64_t)top);
  ps_fraction *stored = ps_arena_take(arena, sizeof *stored);
  if (stored == NULL) return ps_integer(1);
  *stored = a;
  return (ps_rational){0, stored};
}

static ps_rational reduced(ps_arena *arena, ps_fraction a) {
  if (ps_natural_bits(a.bottom) == 1) return ps_rational_packed(arena, a);
  ps_natural common = ps_natural_gcd(arena, a.top, a.bottom);
  return ps_rational_packed(arena,
                            (ps_fraction){a.negative, ps_natural_divide(arena, a.top, common, NULL),
                                          ps_natural_divide(arena, a.bottom, common, NULL)});
}

ps_rational ps_rational_from_double(ps_arena *arena, double finite) {
  if (fabs(finite) < 0x1p63 && finite == floor(finite)) return ps_integer((int64_t)finite);
  int exponent;
  ps_rational digits = ps_integer((int64_t)ldexp(frexp(finite, &exponent), 53));
  ps_rational scale = ps_rational_power(arena, ps_integer(2), ps_word_magnitude(exponent - 53));
  return exponent < 53 ? ps_rational_quotient(arena, digits, scale)
                       : ps_rational_product(arena, digits, scale);
}

int ps_rational_sign(ps_rational a) {
  if (a.fraction != NULL) return a.fraction->negative ? -1 : 1;
  return (a.small > 0) - (a.small < 0);
}

int ps_rational_bits(ps_rational a) {
  if (a.fraction == NULL) return 64 - __builtin_clzll(ps_word_magnitude(a.small) | 1);
  int top = ps_natural_bits(a.fraction->top), bottom = ps_natural_bits(a.fraction->bottom);
  return top > bottom ? top : bottom;
}

bool ps_rational_is_whole(ps_rational a) {
  return a.fraction == NULL || ps_natural_bits(a.fraction->bottom) == 1;
}

bool ps_rational_equal(ps_rational a, ps_rational b) {
  const ps_fraction *x = a.fraction, *y = b.fraction;
  if (x == NULL || y == NULL) return x == y && a.small == b.small;
  return x->negative == y->negative && ps_natural_compare(x->top, y->top) == 0 &&
         ps_natural_compare(x->bottom, y->bottom) == 0;
}

double ps_rational_value(ps_rational a) {
  if (a.fraction == NULL) return (double)a.small;
  int up, down;
  if (ps_rational_is_whole(a)) {
    ps_natural size = a.fraction->top;
    int skipped = size.size > 2 ? size.size - 2 : 0;
    double leading =
        (double)ps_natural_low_bits((ps_natural){size.limbs + skipped, size.size - skipped});
    return ps_rational_sign(a) * (skipped > 0 ? ldexp(leading, 64 * skipped) : leading);
  }
  long double top = ps_natural_leading(a.fraction->top, &up);
  long double bottom = ps_natural_leading(a.fraction->bottom, &down);
  // Short parts divide as doubles, which rounds once and so agrees with Lua's own 4/73.
  long double ratio = ps_rational_bits(a) <= 53 ? (double)top / (double)bottom : top / bottom;
  return (double)ldexpl(a.fraction->negative ? -ratio : ratio, up - down);
}

static int significant_bits(ps_natural nonzero) {
  return ps_natural_bits(nonzero) - ps_natural_twos(nonzero);
}

ps_interval ps_rational_range(ps_rational a) {
  if (a.fraction == NULL) return ps_from_integers(a.small, a.small);
  ps_interval range = ps_just(ps_rational_value(a));
  if (isnormal(range.lo) && significant_bits(a.fraction->top) <= 53 &&
      significant_bits(a.fraction->bottom) == 1)
    return range;
  return ps_widened(range, 2 * DBL_EPSILON);
}

uint64_t ps_rational_residue(ps_rational a) {
  const ps_fraction *x = a.fraction;
  uint64_t top =
      x != NULL ? ps_natural_modulo(x->top, PS_MODULUS) : ps_word_magnitude(a.small) % PS_MODULUS;
  if (ps_rational_sign(a) < 0) top = ps_residue_negated(top);
  return x != NULL ? ps_residue_quotient(top, ps_natural_modulo(x->bottom, PS_MODULUS)) : top;
}

static ps_int128 wide(ps_natural a) { return (ps_int128)ps_natural_low_bits(a); }

bool ps_rational_parts(ps_rational a, ps_int128 *top, ps_int128 *bottom) {
  if (ps_rational_bits(a) > 126) return false;
  *top = a.fraction == NULL ? a.small : ps_rational_sign(a) * wide(a.fraction->top);
  *bottom = a.fraction == NULL ? 1 : wide(a.fraction->bottom);
  return true;
}

ps_rational ps_rational_negated(ps_arena *arena, ps_rational a) {
  if (a.fraction == NULL && a.small != INT64_MIN) return ps_integer(-a.small);
  ps_fraction x = ps_rational_unpacked(arena, a);
  x.negative = !x.negative;
  return ps_rational_packed(arena, x);
}

ps_rational ps_rational_sum(ps_arena *arena, ps_rational a, ps_rational b) {
  int64_t small;
  if (a.fraction == NULL && b.fraction == NULL && !__builtin_add_overflow(a.small, b.small, &small))
    return ps_integer(small);
  ps_fraction x = ps_rational_unpacked(arena, a), y = ps_rational_unpacked(arena, b);
  ps_natural left = ps_natural_multiply(arena, x.top, y.bottom);
  ps_natural right = ps_natural_multiply(arena, y.top, x.bottom);
  ps_fraction sum = {x.negative, left, ps_natural_multiply(arena, x.bottom, y.bottom)};
  if (x.negative == y.negative) {
    sum.top = ps_natural_add(arena, left, right);
  } else if (ps_natural_compare(left, right) >= 0) {
    sum.top = ps_natural_subtract(arena, left, right);
  } else {
    sum.top = ps_natural_subtract(arena, right, left);
    sum.negative = y.negative;
  }
  return reduced(arena, sum);
}

ps_rational ps_rational_difference(ps_arena *arena, ps_rational a, ps_rational b) {
  return ps_rational_sum(arena, a, ps_rational_negated(arena, b));
}

int ps_rational_compare(ps_arena *arena, ps_rational a, ps_rational b) {
  if (a.fraction == NULL && b.fraction == NULL) return (a.small > b.small) - (a.small < b.small);
  ps_fraction x = ps_rational_unpacked(arena, a), y = ps_rational_unpacked(arena, b);
  int order = x.negative != y.negative
                  ? 1
                  : ps_natural_compare(ps_natural_multiply(arena, x.top, y.bottom),
                                       ps_natural_multiply(arena, y.top, x.bottom));
  return x.negative ? -order : order;
}

static ps_rational whole(ps_arena *arena, bool negative, ps_natural size) {
  return ps_rational_packed(arena, (ps_fraction){negative, size, ps_natural_from(arena, 1)});
}

ps_rational ps_rational_numerator(ps_arena *arena, ps_rational a) {
  return ps_rational_is_whole(a) ? a : whole(arena, a.fraction->negative, a.fraction->top);
}

ps_rational ps_rational_denominator(ps_arena *arena, ps_rational a) {
  return ps_rational_is_whole(a) ? ps_integer(1) : whole(arena, false, a.fraction->bottom);
}

ps_rational ps_rational_floor(ps_arena *arena, ps_rational a) {
  if (a.fraction == NULL) return a;
  ps_natural rest, size = ps_natural_divide(arena, a.fraction->top, a.fraction->bottom, &rest);
  if (a.fraction->negative && rest.size > 0)
    size = ps_natural_add(arena, size, ps_natural_from(arena, 1));
  return whole(arena, a.fraction->negative, size);
}

static ps_rational multiplied(ps_arena *arena, ps_fraction x, ps_fraction y) {
  return reduced(arena,
                 (ps_fraction){x.negative != y.negative, ps_natural_multiply(arena, x.top, y.top),
                               ps_natural_multiply(arena, x.bottom, y.bottom)});
}

ps_rational ps_rational_product(ps_arena *arena, ps_rational a, ps_rational b) {
  int64_t small;
  if (a.fraction == NULL && b.fraction == NULL && !__builtin_mul_overflow(a.small, b.small, &small))
    return ps_integer(small);
  return multiplied(arena, ps_rational_unpacked(arena, a), ps_rational_unpacked(arena, b));
}

ps_rational ps_rational_quotient(ps_arena *arena, ps_rational a, ps_rational nonzero) {
  if (a.fraction == NULL && nonzero.fraction == NULL && nonzero.small > 0 &&
      a.small % nonzero.small == 0)
    return ps_integer(a.small / nonzero.small);
  ps_fraction y = ps_rational_unpacked(arena, nonzero);
  return multiplied(arena, ps_rational_unpacked(arena, a),
                    (ps_fraction){y.negative, y.bottom, y.top});
}

ps_rational ps_rational_power(ps_arena *arena, ps_rational a, uint64_t n) {
  if (a.fraction == NULL && n < 63 && n * (uint64_t)ps_rational_bits(a) < 63) {
    int64_t power = 1;
    while (n-- > 0) power *= a.small;
    return ps_integer(power);
  }
  ps_fraction x = ps_rational_unpacked(arena, a);
  return ps_rational_packed(arena, (ps_fraction){x.negative && n % 2 == 1,
                                                 ps_natural_power(arena, x.top, n),
                                                 ps_natural_power(arena, x.bottom, n)});
}

bool ps_rational_root(ps_arena *arena, ps_rational a, int n, ps_rational *root) {
  ps_fraction x = ps_rational_unpacked(arena, a);
  *root = ps_rational_packed(arena, (ps_fraction){false, ps_natural_root(arena, x.top, n),
                                                  ps_natural_root(arena, x.bottom, n)});
  return ps_rational_equal(ps_rational_power(arena, *root, (uint64_t)n), a);
}
