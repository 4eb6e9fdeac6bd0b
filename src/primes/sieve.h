// Primes without their indices. Nothing here keeps state, so any thread may call it.
#ifndef PS_PRIMES_SIEVE_H
#define PS_PRIMES_SIEVE_H

#include "base/watch.h"
#include "primes/primality.h"
#include "primes/sink.h"

// Streams the primes of [lo, hi], in little memory, anywhere in int64_t.
ps_status ps_sieve(int64_t lo, int64_t hi, ps_prime_sink sink, void *context,
                   const ps_watch *watch);

// The version of primesieve in this build, or NULL.
const char *ps_sieve_library(void);

#endif
