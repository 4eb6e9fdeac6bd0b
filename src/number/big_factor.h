// The prime factors of an integer of any size, as far as a fixed effort finds them.
#ifndef PS_NUMBER_BIG_FACTOR_H
#define PS_NUMBER_BIG_FACTOR_H

#include "number/big.h"

typedef struct {
  ps_big prime;
  int exponent;
} ps_big_factor;

// Rising primes, in the arena.
typedef struct {
  ps_big_factor *factors;
  int count;
  bool probable; // a prime past 2^64 rests on the BPSW test
} ps_big_factors;

// For n >= 1. PS_OUT_OF_RANGE if it cannot, which depends on n alone, and never happens below 2^64.
ps_status ps_big_factorize(ps_arena *arena, ps_big n, const ps_watch *watch,
                           ps_big_factors *factors);

#endif
