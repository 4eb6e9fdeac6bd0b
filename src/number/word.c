#include "number/word.h"

#include <math.h>
#include <stddef.h>

// Stein's method, after one division that evens out the sizes.
uint64_t ps_word_gcd(uint64_t a, uint64_t b) {
  uint64_t larger = a > b ? a : b;
  a = a > b ? b : a;
  if (a == 0) return larger;
  b = larger % a;
  if (b == 0) return a;
  int twos = __builtin_ctzll(a | b);
  a >>= __builtin_ctzll(a);
  b >>= __builtin_ctzll(b);
  while (a != b) {
    int zeros = __builtin_ctzll(a - b);
    uint64_t gap = a > b ? a - b : b - a;
    a = a < b ? a : b;
    b = gap >> zeros;
  }
  return a << twos;
}

uint64_t ps_word_isqrt(uint64_t n) {
  uint64_t root = (uint64_t)(int64_t)sqrt((double)n); // at most 1 off
  root -= root > UINT32_MAX || root * root > n;
  return root + (n - root * root > 2 * root);
}

uint64_t ps_wide_isqrt(ps_uint128 n) {
  if (n >> 64 == 0) return ps_word_isqrt((uint64_t)n);
  // One step of Newton's from 52 good bits lands on the root or just above it.
  ps_uint128 root = (ps_uint128)sqrt((double)n);
  root = (root + n / root) / 2;
  while (root > UINT64_MAX || root * root > n) root--;
  return (uint64_t)root;
}

bool ps_wide_power(ps_uint128 base, uint64_t exponent, ps_uint128 *power) {
  for (*power = 1; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1 && __builtin_mul_overflow(*power, base, power)) return false;
    if (exponent > 1 && __builtin_mul_overflow(base, base, &base)) return false;
  }
  return true;
}

static bool power_at_most(ps_uint128 base, int exponent, ps_uint128 n) {
  ps_uint128 power;
  return ps_wide_power(base, (uint64_t)exponent, &power) && power <= n;
}

ps_uint128 ps_wide_root(ps_uint128 n, int degree) {
  if (degree <= 2) return degree == 1 ? n : ps_wide_isqrt(n);
  ps_uint128 root = (uint64_t)pow((double)n, 1.0 / degree); // below 2^43, so about 1 off
  while (!power_at_most(root, degree, n)) root--;
  while (power_at_most(root + 1, degree, n)) root++;
  return root;
}

static inline uint64_t is_in(uint64_t mask, uint64_t r) { return mask >> r & 1; }

// Each mask holds the squares of its modulus. `&` leaves one branch for each group.
bool ps_may_be_square(uint64_t residue) {
  return (is_in(0x202021202030213, residue % 64) & is_in(0x402483012450293, residue % 63) &
          is_in(0x230148611ca33, residue % 55) & is_in(0x161b, residue % 13)) &&
         (is_in(0x1a317, residue % 17) & is_in(0x30af3, residue % 19) &
          is_in(0x5335f, residue % 23) & is_in(0x13d122f3, residue % 29) &
          is_in(0x121d47b7, residue % 31) & is_in(0x165e211e9b, residue % 37) &
          is_in(0x1b382b50737, residue % 41) & is_in(0x35883a3ee53, residue % 43));
}

bool ps_word_is_square(uint64_t n, uint64_t *root) {
  // The rounded root of a square is exact, though the square itself may round.
  uint64_t near = (uint64_t)(int64_t)(sqrt((double)n) + 0.5);
  if (root != NULL) *root = near;
  return near * near == n;
}

bool ps_wide_is_square(ps_uint128 n, uint64_t *root) {
  if (n >> 64 == 0) return ps_word_is_square((uint64_t)n, root);
  if (!ps_may_be_square((uint64_t)(n % PS_SQUARE_MODULUS))) return false;
  uint64_t floor = ps_wide_isqrt(n);
  if (root != NULL) *root = floor;
  return (ps_uint128)floor * floor == n;
}
