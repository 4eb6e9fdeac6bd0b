// The functions that follow from the prime factors, over a range at once.
#ifndef PS_NUMBER_FUNCTION_SIEVE_H
#define PS_NUMBER_FUNCTION_SIEVE_H

#include <stddef.h>
#include <stdint.h>

#define PS_FUNCTION_SIEVE_LIMIT (INT64_C(1) << 44) // doubles then hold every value

typedef enum {
  PS_SIEVE_TOTIENT,
  PS_SIEVE_SIGMA,
  PS_SIEVE_DIVISOR_COUNT,
  PS_SIEVE_MOEBIUS,
  PS_SIEVE_OMEGA,
  PS_SIEVE_PRIME_POWER, // 1 or 0
  PS_SIEVE_KINDS
} ps_sieve_kind;

// Sets values[i] to the function of start + i, for start >= 0; the value at 0 means nothing.
// `primes` rise, and the last one's square must pass the range.
void ps_sieve_function(ps_sieve_kind kind, int64_t start, int64_t count, const uint32_t *primes,
                       int64_t *values, double (*scratch)[2]);

#endif
