#include "number/modular.h"

#include "number/montgomery.h"

uint64_t ps_powmod(uint64_t base, uint64_t exponent, uint64_t m) {
  ps_montgomery odd = ps_montgomery_of(m >> __builtin_ctzll(m));
  uint64_t power = ps_montgomery_power(odd, ps_montgomery_form(odd, base), exponent);
  return ps_join_even_part(odd, ps_montgomery_product(odd, power, 1), base, exponent, m);
}

// As many factors as fit a word share one Montgomery product, in two chains that run side by side.
// Each product divides by 2^64, which a power makes good at the end.
uint64_t ps_range_product(uint64_t first, uint64_t last, uint64_t m) {
  enum { FEW = 16 }; // factors, which do not repay the set-up
  uint64_t product = 1 % m, packed = 64 / (uint64_t)ps_word_bits(last | 1);
  if (m % 2 == 1 && first + FEW < last) {
    ps_montgomery odd = ps_montgomery_of(m);
    uint64_t other = product, steps = 0;
    for (; first + 2 * packed <= last; steps += 2) {
      uint64_t a = first, b = first + 1;
      first += 2;
      for (uint64_t k = 1; k < packed; k++, first += 2) a *= first, b *= first + 1;
      product = ps_montgomery_product(odd, product, a),
      other = ps_montgomery_product(odd, other, b);
    }
    product = ps_mulmod(ps_mulmod(product, other, m), ps_powmod(odd.one, steps, m), m);
  }
  while (first <= last && product != 0) {
    uint64_t factors = 1;
    for (uint64_t k = 0; k < packed && first <= last; k++) factors *= first++;
    product = ps_mulmod(product, factors, m);
  }
  return product;
}

// Euclid's cofactors alternate in sign, so their sizes are enough.
bool ps_invmod(uint64_t a, uint64_t m, uint64_t *inverse) {
  uint64_t larger = m, smaller = a % m, cofactor = 0, next = 1;
  bool negative = true;
  for (; smaller != 0; negative = !negative) {
    uint64_t rest = larger % smaller, sum = cofactor + larger / smaller * next;
    larger = smaller, smaller = rest;
    cofactor = next, next = sum;
  }
  *inverse = negative && cofactor != 0 ? m - cofactor : cofactor;
  return larger == 1;
}

// Divisions while the sizes are far apart, and then subtractions, which need no branch.
int ps_jacobi(uint64_t a, uint64_t odd) {
  uint64_t flips = 0; // in bit 1
  for (a = a < odd ? a : a % odd; a != 0;) {
    int twos = __builtin_ctzll(a);
    a >>= twos;
    uint64_t swaps = -(uint64_t)(a < odd), least = a < odd ? a : odd, most = a ^ odd ^ least;
    flips ^= ((uint64_t)twos << 1 & (odd ^ odd >> 1)) ^ (a & odd & swaps);
    a = most >> 10 > least ? most % least : most - least;
    odd = least;
  }
  return odd != 1 ? 0 : 1 - (int)(flips & 2);
}

int ps_kronecker(int64_t a, int64_t n) {
  if (n == 0) return a == 1 || a == -1;
  if (a % 2 == 0 && n % 2 == 0) return 0;
  int twos = __builtin_ctzll((uint64_t)n);
  uint64_t odd = ps_word_magnitude(n) >> twos;
  int sign = ps_reciprocity_sign(1, (uint64_t)a, twos);
  if (a < 0 && (n < 0) != (odd % 4 == 3)) sign = -sign;
  return sign * ps_jacobi(ps_word_magnitude(a), odd);
}

// Tonelli and Shanks: root^2 = a * error, and each round lowers the order of the error.
static uint64_t odd_sqrtmod(uint64_t a, ps_montgomery m) {
  int order = __builtin_ctzll(m.n - 1);
  uint64_t odd = (m.n - 1) >> order, half = ps_montgomery_power(m, a, odd / 2);
  uint64_t root = ps_montgomery_product(m, a, half), error = ps_montgomery_product(m, root, half);
  if (error == m.one) return root;
  uint64_t unit = 2;
  while (ps_jacobi(unit, m.n) == 1) unit++;
  unit = ps_montgomery_power(m, ps_montgomery_form(m, unit), odd);
  while (error != m.one) {
    int lower = 0;
    for (uint64_t t = error; t != m.one; lower++) t = ps_montgomery_product(m, t, t);
    for (; order > lower + 1; order--) unit = ps_montgomery_product(m, unit, unit);
    order = lower;
    root = ps_montgomery_product(m, root, unit);
    unit = ps_montgomery_product(m, unit, unit);
    error = ps_montgomery_product(m, error, unit);
  }
  return root;
}

bool ps_sqrtmod(uint64_t a, uint64_t prime, uint64_t *root) {
  *root = a % prime;
  if (*root <= 1) return true;
  if (ps_jacobi(a, prime) != 1) return false;
  ps_montgomery m = ps_montgomery_of(prime);
  uint64_t found = ps_montgomery_product(m, odd_sqrtmod(ps_montgomery_form(m, a), m), 1);
  *root = found < prime - found ? found : prime - found;
  return true;
}
