// The built-in segmented sieve, and the parts of it that the built-in counter shares.
#ifndef PS_PRIMES_ERATOSTHENES_H
#define PS_PRIMES_ERATOSTHENES_H

#include "base/watch.h"
#include "primes/sink.h"

enum { PS_SIEVE_BATCH = 1024 }; // the most primes that a sink gets at once

// Streams the primes of [lo, hi], for 2 <= lo <= hi.
ps_status ps_eratosthenes(int64_t lo, int64_t hi, ps_prime_sink sink, void *context,
                          const ps_watch *watch);

// In a segment, bit k stands for the odd number start + 2k.
// The first bit that stands for a multiple of the odd prime.
static inline uint64_t ps_first_multiple(uint64_t start, uint64_t prime) {
  uint64_t distance = prime - 1 - (start - 1) % prime;
  return (distance + (distance & 1) * prime) / 2;
}

#endif
