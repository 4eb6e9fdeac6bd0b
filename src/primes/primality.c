#include "primes/primality.h"

#include "number/primality.h"

bool ps_is_prime(int64_t n) { return n > 0 && ps_word_is_prime((uint64_t)n); }

int64_t ps_next_prime(int64_t n) {
  if (n <= 2) return 2;
  for (n |= 1; !ps_is_prime(n); n += 2)
    if (n == INT64_MAX) return 0;
  return n;
}

int64_t ps_previous_prime(int64_t n) {
  if (n <= 2) return n == 2 ? 2 : 0;
  for (n = (n - 1) | 1; !ps_is_prime(n);) n -= 2;
  return n;
}
