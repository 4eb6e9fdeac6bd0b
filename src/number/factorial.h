// Factorials and binomial coefficients.
#ifndef PS_NUMBER_FACTORIAL_H
#define PS_NUMBER_FACTORIAL_H

#include "number/big.h"

// n (n - 1) ... (n - count + 1), for count >= 0.
ps_big ps_falling_product(ps_arena *arena, ps_big n, int64_t count);

uint64_t ps_factorial_valuation(uint64_t n, uint64_t m); // how often m >= 2 divides n!

// n! % m, for n >= 0 and m >= 1. PS_OUT_OF_RANGE if that takes more than 2^32 products.
ps_status ps_factorial_modulo(ps_arena *arena, ps_big n, ps_big m, const ps_watch *watch,
                              ps_big *rest);

#endif
