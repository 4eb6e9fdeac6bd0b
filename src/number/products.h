// Long products of words.
#ifndef PS_NUMBER_PRODUCTS_H
#define PS_NUMBER_PRODUCTS_H

#include "number/natural.h"

// n (n - 1) ... (n - count + 1), for count <= n.
ps_natural ps_natural_falling(ps_arena *arena, uint64_t n, uint64_t count);
ps_natural ps_natural_binomial(ps_arena *arena, uint64_t n, uint64_t k); // k <= n / 2

#endif
