// Trial division, then strong probable-prime tests to bases that no composite below 2^64 passes.
#include "primes/bits.h"
#include "primes/sieve.h"

#include "base/int128.h"

enum { LANES = 3 }; // bases tested side by side, which costs little more than one

// Montgomery arithmetic: a stands for a / 2^64 modulo n.
typedef struct {
  uint64_t n, inverse, one;
} modulus;

static modulus modulus_of(uint64_t n) {
  uint64_t inverse = (3 * n) ^ 2; // right in 5 bits, and each step doubles them
  for (int step = 0; step < 4; step++) inverse *= 2 - n * inverse;
  return (modulus){n, inverse, -n % n};
}

static inline uint64_t multiply(modulus m, uint64_t a, uint64_t b) {
  ps_uint128 product = (ps_uint128)a * b;
  uint64_t high = (uint64_t)(product >> 64);
  uint64_t excess = (uint64_t)((ps_uint128)((uint64_t)product * m.inverse) * m.n >> 64);
  return high - excess + (high < excess ? m.n : 0);
}

static bool squares_to_minus_one(modulus m, uint64_t power, int squarings) {
  for (; squarings > 1 && power != m.n - m.one; squarings--) power = multiply(m, power, power);
  return power == m.n - m.one;
}

static bool is_strong_probable_prime(modulus m, const uint32_t bases[LANES]) {
  int twos = ps_lowest_bit(m.n - 1);
  uint64_t square[LANES], power[LANES];
  for (int k = 0; k < LANES; k++)
    power[k] = square[k] = (uint64_t)((ps_uint128)bases[k] * m.one % m.n);
  for (uint64_t exponent = (m.n - 1) >> twos >> 1; exponent > 0; exponent >>= 1) {
#pragma GCC unroll 3
    for (int k = 0; k < LANES; k++) {
      square[k] = multiply(m, square[k], square[k]);
      power[k] = multiply(m, power[k], exponent & 1 ? square[k] : m.one);
    }
  }
  for (int k = 0; k < LANES; k++)
    if (power[k] != m.one && !squares_to_minus_one(m, power[k], twos)) return false;
  return true;
}

// Jaeschke's three bases hold below 4759123141. The others include Sinclair's seven.
static bool passes_all_bases(uint64_t n) {
  static const uint32_t few[LANES] = {2, 7, 61};
  static const uint32_t many[][LANES] = {
      {2, 325, 9375}, {28178, 450775, 9780504}, {1795265022, 3, 5}};
  modulus m = modulus_of(n);
  if (n < 4759123141) return is_strong_probable_prime(m, few);
  return is_strong_probable_prime(m, many[0]) && is_strong_probable_prime(m, many[1]) &&
         is_strong_probable_prime(m, many[2]);
}

// Constant divisors become multiplications, and `|` leaves one branch for each group.
#define DIVIDES(a, b, c, d) ((n % (a) == 0) | (n % (b) == 0) | (n % (c) == 0) | (n % (d) == 0))

bool ps_is_prime(int64_t candidate) {
  const uint64_t primes_below_64 = UINT64_C(0x28208a20a08a28ac);
  if (candidate < 64) return candidate > 0 && (primes_below_64 >> candidate & 1);
  uint64_t n = (uint64_t)candidate;
  if (DIVIDES(2, 3, 5, 7)) return false;
  if (n < 11 * 11) return true;
  if (DIVIDES(11, 13, 17, 19) | DIVIDES(23, 29, 31, 37)) return false;
  if (n < 41 * 41) return true;
  if (DIVIDES(41, 43, 47, 53) | DIVIDES(59, 61, 67, 71) | DIVIDES(73, 79, 83, 89)) return false;
  return n < 97 * 97 || passes_all_bases(n);
}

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
