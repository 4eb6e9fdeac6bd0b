// Arithmetic modulo a prime of 61 bits. A number whose residue is not 0 is not 0, however large
// it is, which rejects nearly every non-solution in a few multiplications.
#ifndef PS_NUMBER_RESIDUE_H
#define PS_NUMBER_RESIDUE_H

#include <stdint.h>

#include "base/int128.h"

// A safe prime, so that the powers of any base but 0 and +-1 take 2^60 steps to repeat.
#define PS_MODULUS_GAP 2373
#define PS_MODULUS ((UINT64_C(1) << 61) - PS_MODULUS_GAP)
#define PS_NO_RESIDUE UINT64_MAX

static inline uint64_t ps_residue_sum(uint64_t a, uint64_t b) {
  return a + b >= PS_MODULUS ? a + b - PS_MODULUS : a + b;
}

static inline uint64_t ps_residue_negated(uint64_t a) { return a == 0 ? 0 : PS_MODULUS - a; }

static inline uint64_t ps_residue_product(uint64_t a, uint64_t b) {
  ps_uint128 product = (ps_uint128)a * b;
  const uint64_t low_bits = (UINT64_C(1) << 61) - 1;
  product = (product & low_bits) + (product >> 61) * PS_MODULUS_GAP;
  return ps_residue_sum((uint64_t)product & low_bits, (uint64_t)(product >> 61) * PS_MODULUS_GAP);
}

static inline uint64_t ps_residue_power(uint64_t a, uint64_t n) {
  uint64_t power = 1;
  for (; n > 0; n /= 2, a = ps_residue_product(a, a))
    if (n % 2 == 1) power = ps_residue_product(power, a);
  return power;
}

// PS_NO_RESIDUE if b is 0.
static inline uint64_t ps_residue_quotient(uint64_t a, uint64_t b) {
  if (b <= 1) return b == 1 ? a : PS_NO_RESIDUE;
  return ps_residue_product(a, ps_residue_power(b, PS_MODULUS - 2));
}

#endif
