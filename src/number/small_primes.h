// The odd primes below 1024, with what tests and divides by each in one multiplication.
#ifndef PS_NUMBER_SMALL_PRIMES_H
#define PS_NUMBER_SMALL_PRIMES_H

#include <stdbool.h>
#include <stdint.h>

enum { PS_SMALL_PRIMES = 171, PS_SMALL_PRIME_LIMIT = 1024 };

// Times `inverse`, a multiple becomes its quotient, and any other word passes `most`.
typedef struct {
  uint64_t prime, inverse, most;
} ps_small_prime;

extern const ps_small_prime ps_small_primes[PS_SMALL_PRIMES];

static inline bool ps_small_prime_divides(const ps_small_prime *p, uint64_t n) {
  return n * p->inverse <= p->most;
}

#endif
