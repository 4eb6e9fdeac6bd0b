// pi(y), exactly and roughly. Nothing here keeps state.
#ifndef PS_PRIMES_COUNT_H
#define PS_PRIMES_COUNT_H

#include "primes/sieve.h"

// The point y, and count = pi(y).
typedef struct {
  int64_t y, count;
} ps_anchor;

// Sets *count = pi(y), for 10^6 <= y < 2^54. It sieves from `known` if that is near enough,
// and otherwise counts afresh, in time y^(2/3) on up to `threads` threads, and sets *afresh.
ps_status ps_count_primes(int64_t y, ps_anchor known, int threads, int64_t *count, bool *afresh,
                          const ps_watch *watch);

// Within about sqrt(y) / ln(y) of pi(y), for y >= 2, at the cost of a logarithm and a root.
double ps_estimate_count(double y);

// Where p(n) should be, judging from a known point. Both are above 10^6.
double ps_estimate_prime(int64_t n, ps_anchor known);

// The version of primecount in this build, or NULL.
const char *ps_count_library(void);

#endif
