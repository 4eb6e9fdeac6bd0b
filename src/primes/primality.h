// Single numbers, by testing.
#ifndef PS_PRIMES_PRIMALITY_H
#define PS_PRIMES_PRIMALITY_H

#include <stdbool.h>
#include <stdint.h>

bool ps_is_prime(int64_t n);
int64_t ps_next_prime(int64_t n);     // the least prime >= n, or 0 if int64_t holds none
int64_t ps_previous_prime(int64_t n); // the greatest prime <= n, or 0 if there is none

#endif
