// The factors of a large natural that take no search.
#ifndef PS_NUMBER_EASY_FACTORS_H
#define PS_NUMBER_EASY_FACTORS_H

#include "number/natural.h"

// The least prime below PS_SMALL_PRIME_LIMIT that divides n > 0, or 0.
uint64_t ps_natural_small_factor(ps_natural n);
// For n > 1 without a small factor: a prime k with n = root^k, or else 1.
int ps_natural_perfect_power(ps_arena *arena, ps_natural n, ps_natural *root);
// Divides n > 0 by factor > 1 as often as it can, and says how often.
int ps_natural_remove(ps_arena *arena, ps_natural *n, ps_natural factor);

#endif
