#include "number/big.h"

#include "number/euclid.h"
#include "number/modular.h"
#include "number/ring.h"

ps_big ps_big_from_natural(ps_arena *arena, ps_natural magnitude, bool negative) {
  return ps_rational_packed(arena, (ps_fraction){negative, magnitude, ps_natural_from(arena, 1)});
}

ps_big ps_big_from_wide(ps_arena *arena, ps_int128 n) {
  if (n == (int64_t)n) return ps_integer((int64_t)n);
  return ps_big_from_natural(arena, ps_natural_from(arena, ps_wide_magnitude(n)), n < 0);
}

bool ps_big_to_wide(ps_big a, ps_int128 *n) {
  ps_int128 bottom;
  return ps_rational_parts(a, n, &bottom);
}

ps_natural ps_big_magnitude(ps_arena *arena, ps_big a) {
  return ps_rational_unpacked(arena, a).top;
}

static bool is_negative(ps_big a) { return ps_rational_sign(a) < 0; }

int ps_big_compare(ps_big a, ps_big b) {
  if (ps_big_is_small(a) && ps_big_is_small(b)) return (a.small > b.small) - (a.small < b.small);
  if (ps_big_is_small(a)) return -ps_rational_sign(b);
  if (ps_big_is_small(b) || is_negative(a) != is_negative(b)) return ps_rational_sign(a);
  return ps_rational_sign(a) * ps_natural_compare(a.fraction->top, b.fraction->top);
}

ps_big ps_big_abs(ps_arena *arena, ps_big a) {
  return is_negative(a) ? ps_rational_negated(arena, a) : a;
}

// Whether the processor can divide them. The test of b also keeps a failed arena's 0 away.
static bool fit_division(ps_big a, ps_big b) {
  return ps_big_is_small(a) && ps_big_is_small(b) && b.small != -1 && b.small != 0;
}

ps_big ps_big_floor(ps_arena *arena, ps_big a, ps_big b) {
  if (fit_division(a, b))
    return ps_integer(a.small / b.small - (a.small % b.small != 0 && (a.small ^ b.small) < 0));
  ps_fraction ratio = {is_negative(a) != is_negative(b), ps_big_magnitude(arena, a),
                       ps_big_magnitude(arena, b)};
  return ps_rational_floor(arena, (ps_rational){0, &ratio});
}

ps_big ps_big_modulo(ps_arena *arena, ps_big a, ps_big b) {
  if (fit_division(a, b)) {
    int64_t rest = a.small % b.small;
    return ps_integer(rest != 0 && (rest ^ b.small) < 0 ? rest + b.small : rest);
  }
  if (ps_big_is_small(b) && b.small > 0)
    return ps_integer((int64_t)ps_big_residue(a, (uint64_t)b.small));
  ps_natural divisor = ps_big_magnitude(arena, b), rest;
  ps_natural_divide(arena, ps_big_magnitude(arena, a), divisor, &rest);
  if (rest.size > 0 && is_negative(a) != is_negative(b))
    rest = ps_natural_subtract(arena, divisor, rest);
  return ps_big_from_natural(arena, rest, is_negative(b));
}

uint64_t ps_big_residue(ps_big a, uint64_t modulus) {
  uint64_t rest = ps_big_is_small(a) ? ps_word_magnitude(a.small) % modulus
                                     : ps_natural_modulo(a.fraction->top, modulus);
  return is_negative(a) ? ps_submod(0, rest, modulus) : rest;
}

ps_big ps_big_gcd(ps_arena *arena, ps_big a, ps_big b) {
  if (ps_big_is_small(a) && ps_big_is_small(b))
    return ps_big_from_wide(arena,
                            ps_word_gcd(ps_word_magnitude(a.small), ps_word_magnitude(b.small)));
  ps_natural gcd = ps_natural_gcd(arena, ps_big_magnitude(arena, a), ps_big_magnitude(arena, b));
  return ps_big_from_natural(arena, gcd, false);
}

ps_big ps_big_bezout(ps_arena *arena, ps_big a, ps_big b, ps_big *x, ps_big *y) {
  ps_natural size;
  bool negative;
  ps_natural common = ps_natural_cofactor(arena, ps_big_magnitude(arena, a),
                                          ps_big_magnitude(arena, b), &size, &negative);
  ps_big gcd = ps_big_from_natural(arena, common, false);
  ps_big cofactor = ps_big_from_natural(arena, size, negative != is_negative(a));
  if (x != NULL) *x = cofactor;
  if (y != NULL) {
    ps_big rest = ps_big_subtract(arena, gcd, ps_big_multiply(arena, a, cofactor));
    *y = ps_rational_sign(b) == 0 ? b : ps_big_floor(arena, rest, b);
  }
  return gcd;
}

bool ps_big_invmod(ps_arena *arena, ps_big a, ps_big m, ps_big *inverse) {
  if (ps_big_is_small(m) && m.small > 0) {
    uint64_t word;
    bool exists = ps_invmod(ps_big_residue(a, (uint64_t)m.small), (uint64_t)m.small, &word);
    *inverse = ps_integer((int64_t)word);
    return exists;
  }
  ps_big gcd = ps_big_bezout(arena, a, m, inverse, NULL);
  *inverse = ps_big_modulo(arena, *inverse, m);
  return ps_rational_equal(gcd, ps_integer(1));
}

int ps_big_kronecker(ps_arena *arena, ps_big a, ps_big n) {
  if (ps_big_is_small(a) && ps_big_is_small(n)) return ps_kronecker(a.small, n.small);
  if (ps_rational_sign(n) == 0) return 0;
  ps_natural odd = ps_big_magnitude(arena, n);
  int twos = ps_natural_twos(odd);
  uint64_t low = ps_big_residue(a, 8);
  if (twos > 0 && low % 2 == 0) return 0;
  odd = ps_natural_shift(arena, odd, -twos);
  int sign = ps_reciprocity_sign(1, low, twos);
  if (is_negative(a) && is_negative(n) != (odd.limbs[0] % 4 == 3)) sign = -sign;
  return sign * ps_natural_jacobi(arena, ps_big_magnitude(arena, a), odd);
}

ps_big ps_big_root(ps_arena *arena, ps_big a, int degree) {
  if (ps_big_is_small(a)) return ps_integer((int64_t)ps_wide_root((uint64_t)a.small, degree));
  return ps_big_from_natural(arena, ps_natural_root(arena, a.fraction->top, degree), false);
}

bool ps_big_is_square(ps_arena *arena, ps_big a, ps_big *root) {
  if (is_negative(a) || !ps_may_be_square(ps_big_residue(a, PS_SQUARE_MODULUS))) return false;
  ps_big floor = ps_big_root(arena, a, 2);
  if (root != NULL) *root = floor;
  return ps_rational_equal(ps_big_multiply(arena, floor, floor), a);
}

ps_status ps_big_powmod(ps_arena *arena, ps_big base, ps_big exponent, ps_big m,
                        const ps_watch *watch, ps_big *power) {
  *power = ps_integer(0);
  if (arena->failed) return PS_NO_MEMORY;
  if (ps_big_is_small(m) && (ps_big_is_small(exponent) || m.small == 1)) {
    uint64_t word = (uint64_t)m.small;
    power->small = (int64_t)ps_powmod(ps_big_residue(base, word), (uint64_t)exponent.small, word);
    return PS_OK;
  }
  ps_ring ring;
  uint64_t *element;
  ps_ring_open(&ring, arena, ps_big_magnitude(arena, m), watch);
  PS_TRY(ps_ring_power(&ring, ps_big_magnitude(arena, ps_big_modulo(arena, base, m)),
                       ps_big_magnitude(arena, exponent), &element));
  *power = ps_big_from_natural(arena, ps_ring_value(&ring, element), false);
  return arena->failed ? PS_NO_MEMORY : PS_OK;
}
