// The prime factors of a word, and what follows from them. Larger numbers: number/big_factor.h.
#ifndef PS_NUMBER_FACTOR_H
#define PS_NUMBER_FACTOR_H

#include <stddef.h>

#include "number/word.h"

enum { PS_MOST_FACTORS = 26 }; // the product of the first 27 primes passes 2^128

// Rising primes. 1 has none.
typedef struct {
  int count;
  uint64_t primes[PS_MOST_FACTORS];
  uint8_t exponents[PS_MOST_FACTORS];
} ps_factors;

// For n >= 1. It always succeeds: in about 1 us at 32 bits, and under 1 ms at 64.
void ps_word_factor(uint64_t n, ps_factors *factors);
// Multiplies by prime^exponent. The product must stay below 2^128.
void ps_factors_include(ps_factors *factors, uint64_t prime, int exponent);

uint64_t ps_factors_divisor_count(const ps_factors *factors);
// Writes the divisors that are at most `limit`, in no order but with 1 first, and returns how many.
// `divisors` needs room for ps_factors_divisor_count of them, and `limit` is at least 1.
size_t ps_factors_divisors(const ps_factors *factors, uint64_t limit, uint64_t *divisors);

#endif
