// Sums of digits, in a base of at least 2.
#ifndef PS_NUMBER_DIGITS_H
#define PS_NUMBER_DIGITS_H

#include "number/natural.h"

uint64_t ps_word_digit_sum(uint64_t n, uint64_t base);
ps_uint128 ps_natural_digit_sum(ps_arena *arena, ps_natural n, uint64_t base);

#endif
