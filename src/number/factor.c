// Trial division, then elliptic curves or Brent's form of Pollard's rho.
#include "number/factor.h"

#include "number/montgomery.h"
#include "number/primality.h"
#include "number/small_primes.h"
#include "number/word_ecm.h"

enum { STEPS_PER_GCD = 64 };                 // a gcd costs about 20 steps
enum { CURVE_BITS = 42, MOST_CURVES = 100 }; // below the first, rho is as fast

void ps_factors_include(ps_factors *factors, uint64_t prime, int exponent) {
  int at = factors->count;
  while (at > 0 && factors->primes[at - 1] >= prime) at--;
  if (at == factors->count || factors->primes[at] != prime) {
    for (int i = factors->count++; i > at; i--) {
      factors->primes[i] = factors->primes[i - 1];
      factors->exponents[i] = factors->exponents[i - 1];
    }
    factors->primes[at] = prime;
    factors->exponents[at] = 0;
  }
  factors->exponents[at] += exponent;
}

static uint64_t step(ps_montgomery m, uint64_t x, uint64_t shift) {
  return ps_addmod(ps_montgomery_product(m, x, x), shift, m.n);
}

// A divisor above 1, which may be n. Two walks cost no more time than one, and meet sooner.
static uint64_t rho(ps_montgomery m, uint64_t shift) {
  uint64_t x = 2, y = 3;
  for (uint64_t length = STEPS_PER_GCD;; length *= 2) {
    uint64_t x_mark = x, y_mark = y;
    for (uint64_t done = 0; done < length; done += STEPS_PER_GCD) {
      uint64_t x_before = x, y_before = y, x_product = 1, y_product = 1;
      for (int i = 0; i < STEPS_PER_GCD; i++) {
        x = step(m, x, shift), y = step(m, y, shift + 1);
        x_product = ps_montgomery_product(m, x_product, ps_submod(x, x_mark, m.n));
        y_product = ps_montgomery_product(m, y_product, ps_submod(y, y_mark, m.n));
      }
      uint64_t divisor = ps_word_gcd(ps_montgomery_product(m, x_product, y_product), m.n);
      if (divisor == 1) continue;
      if (divisor < m.n) return divisor;
      for (divisor = 1; divisor == 1;) { // every factor came at once, so go over it step by step
        x_before = step(m, x_before, shift), y_before = step(m, y_before, shift + 1);
        divisor = ps_word_gcd(ps_montgomery_product(m, ps_submod(x_before, x_mark, m.n),
                                                    ps_submod(y_before, y_mark, m.n)),
                              m.n);
      }
      return divisor;
    }
  }
}

// Rho takes over when curves keep finding every factor at once, or none.
static uint64_t proper_divisor(ps_montgomery m) {
  uint64_t divisor = 1;
  for (int curve = 0, failures = 0; m.n >> CURVE_BITS != 0 && curve < MOST_CURVES && failures < 2;
       curve++) {
    divisor = ps_word_ecm(m, curve);
    if (1 < divisor && divisor < m.n) return divisor;
    failures += divisor == m.n;
  }
  for (uint64_t shift = 1; (divisor = rho(m, shift)) == m.n;) shift += 2;
  return divisor;
}

// For n > 1 without small factors.
static void include_large(uint64_t n, int exponent, ps_factors *factors) {
  uint64_t divisor;
  bool may_split = n >= PS_SMALL_PRIME_LIMIT * PS_SMALL_PRIME_LIMIT;
  if (may_split && ps_word_is_square(n, &divisor)) {
    include_large(divisor, 2 * exponent, factors);
  } else if (!may_split || ps_word_is_prime(n)) {
    ps_factors_include(factors, n, exponent);
  } else {
    divisor = proper_divisor(ps_montgomery_of(n));
    include_large(divisor, exponent, factors);
    include_large(n / divisor, exponent, factors);
  }
}

void ps_word_factor(uint64_t n, ps_factors *factors) {
  int twos = __builtin_ctzll(n);
  factors->count = 0;
  if (twos > 0) ps_factors_include(factors, 2, twos);
  n >>= twos;
  const ps_small_prime *p = ps_small_primes, *end = p + PS_SMALL_PRIMES;
  for (; p < end && p->prime * p->prime <= n; p++) {
    if (!ps_small_prime_divides(p, n)) continue;
    int exponent = 0;
    for (; ps_small_prime_divides(p, n); exponent++) n *= p->inverse;
    ps_factors_include(factors, p->prime, exponent);
  }
  if (n > 1) include_large(n, 1, factors);
}

uint64_t ps_factors_divisor_count(const ps_factors *factors) {
  uint64_t count = 1;
  for (int i = 0; i < factors->count; i++) count *= factors->exponents[i] + 1U;
  return count;
}

size_t ps_factors_divisors(const ps_factors *factors, uint64_t limit, uint64_t *divisors) {
  size_t count = 1;
  divisors[0] = 1;
  for (int i = factors->count - 1; i >= 0; i--) {
    uint64_t prime = factors->primes[i], most = limit / prime;
    size_t from = 0;
    for (int e = 0; e < factors->exponents[i]; e++)
      for (size_t end = count; from < end; from++)
        if (divisors[from] <= most) divisors[count++] = divisors[from] * prime;
  }
  return count;
}
