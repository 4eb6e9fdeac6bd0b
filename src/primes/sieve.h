// Primes without their indices. Nothing here keeps state, so any thread may call it.
#ifndef PS_PRIMES_SIEVE_H
#define PS_PRIMES_SIEVE_H

#include <stdint.h>

#include "base/watch.h"

bool ps_is_prime(int64_t n);
int64_t ps_next_prime(int64_t n);     // the least prime >= n, or 0 if int64_t holds none
int64_t ps_previous_prime(int64_t n); // the greatest prime <= n, or 0 if there is none

// Receives primes in rising order, a batch at a time. Any status but PS_OK ends the sieve.
typedef ps_status (*ps_prime_sink)(void *context, const int64_t *primes, size_t count);

// Streams the primes of [lo, hi], in little memory, anywhere in int64_t.
ps_status ps_sieve(int64_t lo, int64_t hi, ps_prime_sink sink, void *context,
                   const ps_watch *watch);

// The version of primesieve in this build, or NULL.
const char *ps_sieve_library(void);

#endif
