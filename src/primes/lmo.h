// The built-in prime counter.
#ifndef PS_PRIMES_LMO_H
#define PS_PRIMES_LMO_H

#include "primes/sieve.h"

// Sets *count = pi(x), for 10^6 <= x < 2^54, in time x^(2/3) and space x^(1/3).
ps_status ps_lmo_count(int64_t x, int64_t *count, const ps_watch *watch);

#endif
