// Divisors in common, floors and roots of machine integers, of one word (64 bits) and two ("wide").
#ifndef PS_NUMBER_WORD_H
#define PS_NUMBER_WORD_H

#include <stdbool.h>
#include <stdint.h>

#include "base/int128.h"

static inline uint64_t ps_word_magnitude(int64_t n) { return n < 0 ? -(uint64_t)n : (uint64_t)n; }
static inline int ps_word_bits(uint64_t n) { return n == 0 ? 0 : 64 - __builtin_clzll(n); }

static inline ps_uint128 ps_wide_magnitude(ps_int128 n) {
  return n < 0 ? -(ps_uint128)n : (ps_uint128)n;
}

static inline int ps_wide_bits(ps_uint128 n) {
  return n >> 64 != 0 ? 64 + ps_word_bits((uint64_t)(n >> 64)) : ps_word_bits((uint64_t)n);
}

// Lua's // and %, and the ceiling to match. b is not 0, and the quotient must fit.
static inline ps_int128 ps_wide_floor(ps_int128 a, ps_int128 b) {
  return a / b - (a % b != 0 && (a < 0) != (b < 0));
}

static inline ps_int128 ps_wide_ceiling(ps_int128 a, ps_int128 b) {
  return a / b + (a % b != 0 && (a < 0) == (b < 0));
}

static inline ps_int128 ps_wide_modulo(ps_int128 a, ps_int128 b) {
  ps_int128 rest = a % b;
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

uint64_t ps_word_gcd(uint64_t a, uint64_t b);

// Roots round down.
uint64_t ps_word_isqrt(uint64_t n);
uint64_t ps_wide_isqrt(ps_uint128 n);
ps_uint128 ps_wide_root(ps_uint128 n, int degree); // degree >= 1
// False if the power needs more than 128 bits.
bool ps_wide_power(ps_uint128 base, uint64_t exponent, ps_uint128 *power);

// From a number's residue modulo PS_SQUARE_MODULUS. Of those that are not squares, 1 in 20000
// passes.
#define PS_SQUARE_MODULUS (UINT64_C(64) * 63 * 55 * 13 * 17 * 19 * 23 * 29 * 31 * 37 * 41 * 43)
bool ps_may_be_square(uint64_t residue);

// `root` may be NULL.
bool ps_word_is_square(uint64_t n, uint64_t *root);
bool ps_wide_is_square(ps_uint128 n, uint64_t *root);

#endif
