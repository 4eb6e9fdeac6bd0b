#include "number/easy_factors.h"

#include "number/big.h"
#include "number/modular.h"
#include "number/primality.h"
#include "number/small_primes.h"

uint64_t ps_natural_small_factor(ps_natural n) {
  if (!ps_natural_bit(n, 0)) return 2;
  for (int first = 0, end = 0; first < PS_SMALL_PRIMES; first = end) {
    uint64_t product = 1; // of as many primes as fit, so that one pass over n serves them all
    while (end < PS_SMALL_PRIMES && product <= ps_small_primes[end].most / 4)
      product *= ps_small_primes[end++].prime;
    uint64_t rest = ps_natural_modulo(n, product);
    for (int i = first; i < end; i++)
      if (ps_small_prime_divides(&ps_small_primes[i], rest)) return ps_small_primes[i].prime;
  }
  return 0;
}

// The root is at least PS_SMALL_PRIME_LIMIT, of 10 bits.
int ps_natural_perfect_power(ps_arena *arena, ps_natural n, ps_natural *root) {
  ps_big square_root;
  if (ps_big_is_square(arena, ps_big_from_natural(arena, n, false), &square_root)) {
    *root = ps_big_magnitude(arena, square_root);
    return 2;
  }
  for (uint64_t degree = 3; 10 * degree < (uint64_t)ps_natural_bits(n); degree += 2) {
    if (!ps_word_is_prime(degree)) continue;
    // Modulo a prime q = 1 + k degree, only one residue in `degree` is such a power.
    bool possible = true;
    for (uint64_t q = 2 * degree + 1, tried = 0; possible && tried < 4; q += 2 * degree) {
      if (!ps_word_is_prime(q)) continue;
      possible = ps_powmod(ps_natural_modulo(n, q), q / degree, q) <= 1;
      tried++;
    }
    if (!possible) continue;
    *root = ps_natural_root(arena, n, (int)degree);
    if (ps_natural_compare(ps_natural_power(arena, *root, degree), n) == 0) return (int)degree;
  }
  *root = n;
  return 1;
}

// By squares of the factor, so that a high power takes few divisions.
int ps_natural_remove(ps_arena *arena, ps_natural *n, ps_natural factor) {
  ps_natural rest, quotient = ps_natural_divide(arena, *n, factor, &rest);
  if (rest.size > 0 || arena->failed) return 0;
  *n = quotient;
  int count = 1 + 2 * ps_natural_remove(arena, n, ps_natural_multiply(arena, factor, factor));
  quotient = ps_natural_divide(arena, *n, factor, &rest);
  if (rest.size == 0) *n = quotient;
  return count + (rest.size == 0);
}
