// Natural numbers of any size, immutable, in an arena.
#ifndef PS_NUMBER_NATURAL_H
#define PS_NUMBER_NATURAL_H

#include "number/arena.h"
#include "number/word.h"

// Least significant limb first, and no leading zero: 0 has no limbs.
typedef struct {
  const uint64_t *limbs;
  int size;
} ps_natural;

ps_natural ps_natural_from(ps_arena *arena, ps_uint128 value);
ps_natural ps_natural_of_limbs(const uint64_t *limbs, int size); // which may have leading zeros
// Limbs to work in: a copy of a, and zeros up to `size`. NULL without memory.
uint64_t *ps_natural_copy(ps_arena *arena, ps_natural a, int size);

static inline ps_uint128 ps_natural_low_bits(ps_natural a) { // the lowest 128
  return (a.size > 0 ? a.limbs[0] : 0) | (ps_uint128)(a.size > 1 ? a.limbs[1] : 0) << 64;
}

static inline int ps_natural_bits(ps_natural a) {
  return a.size == 0 ? 0 : 64 * a.size - __builtin_clzll(a.limbs[a.size - 1]);
}

static inline bool ps_natural_bit(ps_natural a, int i) { return a.limbs[i / 64] >> i % 64 & 1; }
int ps_natural_twos(ps_natural nonzero); // how often 2 divides it
int ps_natural_compare(ps_natural a, ps_natural b);
uint64_t ps_natural_modulo(ps_natural a, uint64_t modulus);
long double ps_natural_leading(ps_natural a, int *exponent); // a is nearly this * 2^exponent

ps_natural ps_natural_add(ps_arena *arena, ps_natural a, ps_natural b);
ps_natural ps_natural_subtract(ps_arena *arena, ps_natural a, ps_natural b); // a >= b
ps_natural ps_natural_multiply(ps_arena *arena, ps_natural a, ps_natural b);
ps_natural ps_natural_shift(ps_arena *arena, ps_natural a, int bits); // a * 2^bits; rounds down
// For b > 0. It rounds down, and `rest` may be NULL.
ps_natural ps_natural_divide(ps_arena *arena, ps_natural a, ps_natural b, ps_natural *rest);
ps_natural ps_natural_power(ps_arena *arena, ps_natural a, uint64_t n);
ps_natural ps_natural_root(ps_arena *arena, ps_natural a, int n); // n >= 1; rounds down

#endif
