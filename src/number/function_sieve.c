#include "number/function_sieve.h"

enum { VALUE, PART }; // so far: the function of the part of a number that has been found

// omega is sieved as 2^omega, which is multiplicative like the others.
static inline double at_prime(ps_sieve_kind kind, double prime) {
  switch (kind) {
  case PS_SIEVE_TOTIENT: return prime - 1;
  case PS_SIEVE_SIGMA: return prime + 1;
  case PS_SIEVE_MOEBIUS: return -1;
  default: return 2;
  }
}

static double at_next_power(ps_sieve_kind kind, double prime, double before) {
  switch (kind) {
  case PS_SIEVE_TOTIENT: return before * prime;
  case PS_SIEVE_SIGMA: return before * prime + 1;
  case PS_SIEVE_DIVISOR_COUNT: return before + 1;
  case PS_SIEVE_MOEBIUS: return 0;
  default: return before;
  }
}

static void sieve_by(ps_sieve_kind kind, int64_t prime, int64_t start, int64_t count,
                     double (*numbers)[2]) {
  double p = (double)prime, before = at_prime(kind, p);
  int64_t first = prime - 1 - (start + prime - 1) % prime;
  for (int64_t i = first; i < count; i += prime) numbers[i][VALUE] *= before, numbers[i][PART] *= p;
  for (int64_t power = prime; first < count && (double)power * p < (double)(start + count);) {
    power *= prime;
    first = power - 1 - (start + power - 1) % power;
    double now = at_next_power(kind, p, before), old = before != 0 ? before : 1;
    for (int64_t i = first; i < count; i += power) {
      numbers[i][VALUE] = numbers[i][VALUE] / old * now;
      numbers[i][PART] *= p;
    }
    before = now;
  }
}

void ps_sieve_function(ps_sieve_kind kind, int64_t start, int64_t count, const uint32_t *primes,
                       int64_t *values, double (*scratch)[2]) {
  if (start == 0) values[0] = 0, values++, start++, count--;
  for (int64_t i = 0; i < count; i++) scratch[i][VALUE] = scratch[i][PART] = 1;
  for (; (int64_t)*primes * *primes < start + count; primes++)
    sieve_by(kind, *primes, start, count, scratch);
  for (int64_t i = 0; i < count; i++) {
    double rest = (double)(start + i) / scratch[i][PART]; // 1 or a prime
    int64_t factor = (int64_t)at_prime(kind, rest), is_prime = rest > 1;
    int64_t value = (int64_t)scratch[i][VALUE] * (1 + is_prime * (factor - 1));
    values[i] = kind == PS_SIEVE_OMEGA         ? __builtin_ctzll((uint64_t)value)
                : kind == PS_SIEVE_PRIME_POWER ? value == 2
                                               : value;
  }
}
