#include "number/modular.h"

#include "number/montgomery.h"

// Modulo the odd part of m and modulo its power of two, joined by the Chinese remainder theorem.
uint64_t ps_powmod(uint64_t base, uint64_t exponent, uint64_t m) {
  int twos = __builtin_ctzll(m);
  ps_montgomery odd = ps_montgomery_of(m >> twos);
  uint64_t power = ps_montgomery_power(odd, ps_montgomery_form(odd, base), exponent);
  power = ps_montgomery_product(odd, power, 1);
  if (twos == 0) return power;
  uint64_t wrapped = 1;
  for (; exponent > 0; exponent >>= 1, base *= base) wrapped *= exponent & 1 ? base : 1;
  return power + odd.n * ((wrapped - power) * odd.inverse & ((UINT64_C(1) << twos) - 1));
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

int ps_jacobi(uint64_t a, uint64_t odd) {
  int sign = 1;
  for (a %= odd; a != 0;) {
    int twos = __builtin_ctzll(a);
    a >>= twos;
    sign *= ps_reciprocity_sign(a, odd, twos);
    uint64_t rest = odd % a;
    odd = a, a = rest;
  }
  return odd == 1 ? sign : 0;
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
