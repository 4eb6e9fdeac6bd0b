// Estimates in nanoseconds of the exact evaluator's long steps. They are the same in every build,
// so that a search with a budget ends at the same place.
#ifndef PS_EXPR_EFFORT_H
#define PS_EXPR_EFFORT_H

#include "number/big_factor.h"
#include "number/easy_factors.h"

// Between the schoolbook's square and Karatsuba's power, as measured with GMP up to 65,536 bits.
static inline double ps_product_effort(double bits) { return 20 + 1.5 * pow(bits / 64, 1.8); }

// A square and its reduction for each bit of the exponent.
static inline double ps_power_effort(double exponent_bits, double bits) {
  return exponent_bits * 1.5 * ps_product_effort(bits);
}

// Trial division settles most numbers, one power the other composites, and a prime takes three.
static inline double ps_test_effort(ps_arena *arena, ps_big n, ps_primality answer) {
  double bits = ps_rational_bits(n);
  if (answer == PS_NOT_PRIME && ps_natural_small_factor(ps_big_magnitude(arena, n)) != 0)
    return bits;
  return (answer == PS_NOT_PRIME ? 1 : 3) * ps_power_effort(bits, bits);
}

// The second largest prime decides it. `found` is NULL if the effort was spent in vain.
static inline double ps_factoring_effort(ps_big n, const ps_big_factors *found) {
  const double in_vain = 1.5e9, bits_per_doubling = 4;
  if (found == NULL) return in_vain;
  double bits = ps_rational_bits(n);
  double second = found->count < 2 ? 0 : ps_rational_bits(found->factors[found->count - 2].prime);
  return ps_min(in_vain, ps_power_effort(bits, bits) * (3 + exp2(second / bits_per_doubling - 4)));
}

#endif
