// Arithmetic modulo a word. Moduli are at least 1, and results lie below them.
#ifndef PS_NUMBER_MODULAR_H
#define PS_NUMBER_MODULAR_H

#include "number/word.h"

// For a and b below m.
static inline uint64_t ps_addmod(uint64_t a, uint64_t b, uint64_t m) {
  return a >= m - b ? a - (m - b) : a + b;
}

static inline uint64_t ps_submod(uint64_t a, uint64_t b, uint64_t m) {
  return a >= b ? a - b : a + (m - b);
}

static inline uint64_t ps_mulmod(uint64_t a, uint64_t b, uint64_t m) {
  return (a | b) >> 32 == 0 ? a * b % m : (uint64_t)((ps_uint128)a * b % m);
}

static inline uint64_t ps_wide_residue(ps_int128 a, uint64_t m) {
  ps_uint128 size = ps_wide_magnitude(a);
  uint64_t rest = size >> 64 == 0 ? (uint64_t)size % m : (uint64_t)(size % m);
  return a < 0 ? ps_submod(0, rest, m) : rest;
}

uint64_t ps_powmod(uint64_t base, uint64_t exponent, uint64_t m);
// first (first + 1) ... last, or 1 if there are none. last < 2^63.
uint64_t ps_range_product(uint64_t first, uint64_t last, uint64_t m);
bool ps_invmod(uint64_t a, uint64_t m, uint64_t *inverse); // false if gcd(a, m) > 1

// The Jacobi symbol (2^twos a / n) over (n / a), for odd a and n, of which 3 bits are enough.
static inline int ps_reciprocity_sign(uint64_t a, uint64_t n, int twos) {
  bool by_two = twos % 2 == 1 && (n % 8 == 3 || n % 8 == 5);
  return by_two != ((a & n & 2) != 0) ? -1 : 1;
}

int ps_jacobi(uint64_t a, uint64_t odd);
int ps_kronecker(int64_t a, int64_t n);

// The lesser square root of a, or false if it has none.
bool ps_sqrtmod(uint64_t a, uint64_t prime, uint64_t *root);

#endif
