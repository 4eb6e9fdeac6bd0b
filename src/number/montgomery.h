// Montgomery's products modulo an odd word, which need no division: a stands for a / 2^64.
#ifndef PS_NUMBER_MONTGOMERY_H
#define PS_NUMBER_MONTGOMERY_H

#include "number/modular.h"

typedef struct {
  uint64_t n, inverse, one; // inverse * n = 1 modulo 2^64
} ps_montgomery;

static inline uint64_t ps_word_inverse(uint64_t odd) {
  uint64_t inverse = (3 * odd) ^ 2; // right in 5 bits, and each step doubles them
  for (int step = 0; step < 4; step++) inverse *= 2 - odd * inverse;
  return inverse;
}

static inline ps_montgomery ps_montgomery_of(uint64_t odd) {
  return (ps_montgomery){odd, ps_word_inverse(odd), -odd % odd};
}

// One factor must be below n. A product with 1 leaves the form.
static inline uint64_t ps_montgomery_product(ps_montgomery m, uint64_t a, uint64_t b) {
  ps_uint128 product = (ps_uint128)a * b;
  uint64_t high = (uint64_t)(product >> 64);
  uint64_t excess = (uint64_t)((ps_uint128)((uint64_t)product * m.inverse) * m.n >> 64);
  return high - excess + (high < excess ? m.n : 0);
}

static inline uint64_t ps_montgomery_form(ps_montgomery m, uint64_t a) {
  return ps_mulmod(a, m.one, m.n);
}

static inline uint64_t ps_montgomery_power(ps_montgomery m, uint64_t base, uint64_t exponent) {
  uint64_t power = m.one;
  for (; exponent > 0; exponent >>= 1, base = ps_montgomery_product(m, base, base))
    power = ps_montgomery_product(m, power, exponent & 1 ? base : m.one);
  return power;
}

// base^exponent modulo m, given the power modulo its odd part, by the Chinese remainder theorem.
static inline uint64_t ps_join_even_part(ps_montgomery odd, uint64_t power, uint64_t base,
                                         uint64_t exponent, uint64_t m) {
  uint64_t mask = (m & -m) - 1, wrapped = base % 2 == 1 || exponent < 64;
  if (mask == 0) return power;
  for (exponent &= base % 2 == 1 ? mask / 2 : -wrapped; exponent > 0; exponent >>= 1, base *= base)
    wrapped *= exponent & 1 ? base : 1;
  return power + odd.n * ((wrapped - power) * odd.inverse & mask);
}

#endif
