#include "number/natural.h"

#include <math.h>
#include <string.h>

#include "number/limbs.h"

// What a failed operation returns: safe to divide by.
static const uint64_t limb_one = 1;
static const ps_natural one = {&limb_one, 1}, zero = {&limb_one, 0};

static uint64_t *new_limbs(ps_arena *arena, int count) {
  return ps_arena_take(arena, (size_t)count * sizeof(uint64_t));
}

ps_natural ps_natural_of_limbs(const uint64_t *limbs, int size) {
  return (ps_natural){limbs, ps_limbs_trimmed(limbs, size)};
}

ps_natural ps_natural_from(ps_arena *arena, ps_uint128 value) {
  if (value <= 1) return value == 1 ? one : zero;
  uint64_t *limbs = new_limbs(arena, 2);
  if (limbs == NULL) return one;
  limbs[0] = (uint64_t)value;
  limbs[1] = (uint64_t)(value >> 64);
  return ps_natural_of_limbs(limbs, 2);
}

uint64_t *ps_natural_copy(ps_arena *arena, ps_natural a, int size) {
  uint64_t *limbs = new_limbs(arena, size);
  if (limbs != NULL && a.size > 0) memcpy(limbs, a.limbs, (size_t)a.size * sizeof *limbs);
  return limbs;
}

int ps_natural_twos(ps_natural nonzero) {
  int i = 0;
  while (i < nonzero.size && nonzero.limbs[i] == 0) i++;
  return i < nonzero.size ? 64 * i + __builtin_ctzll(nonzero.limbs[i]) : 0;
}

int ps_natural_compare(ps_natural a, ps_natural b) {
  if (a.size != b.size) return a.size < b.size ? -1 : 1;
  return ps_limbs_compare(a.limbs, b.limbs, a.size);
}

uint64_t ps_natural_modulo(ps_natural a, uint64_t modulus) {
  if (a.size <= 2) return (uint64_t)(ps_natural_low_bits(a) % modulus);
  return ps_limbs_modulo(a.limbs, a.size, modulus);
}

long double ps_natural_leading(ps_natural a, int *exponent) {
  int skipped = a.size > 2 ? a.size - 2 : 0;
  *exponent = 64 * skipped;
  return (long double)ps_natural_low_bits((ps_natural){a.limbs + skipped, a.size - skipped});
}

ps_natural ps_natural_add(ps_arena *arena, ps_natural a, ps_natural b) {
  if (a.size < b.size) return ps_natural_add(arena, b, a);
  if (b.size == 0) return a;
  uint64_t *sum = new_limbs(arena, a.size + 1);
  if (sum == NULL) return one;
  sum[a.size] = ps_limbs_add(sum, a.limbs, a.size, b.limbs, b.size);
  return ps_natural_of_limbs(sum, a.size + 1);
}

ps_natural ps_natural_subtract(ps_arena *arena, ps_natural a, ps_natural b) {
  if (b.size == 0) return a;
  uint64_t *rest = new_limbs(arena, a.size);
  if (rest == NULL || a.size < b.size) return one; // a < b only after a failure
  ps_limbs_subtract(rest, a.limbs, a.size, b.limbs, b.size);
  return ps_natural_of_limbs(rest, a.size);
}

static bool is_one(ps_natural a) { return a.size == 1 && a.limbs[0] == 1; }

ps_natural ps_natural_multiply(ps_arena *arena, ps_natural a, ps_natural b) {
  if (a.size == 0 || is_one(b)) return a;
  if (b.size == 0 || is_one(a)) return b;
  uint64_t *product = new_limbs(arena, a.size + b.size);
  if (product == NULL) return one;
  ps_limbs_multiply(product, a.limbs, a.size, b.limbs, b.size);
  return ps_natural_of_limbs(product, a.size + b.size);
}

ps_natural ps_natural_shift(ps_arena *arena, ps_natural a, int bits) {
  if (bits == 0 || a.size == 0) return a;
  int whole = bits > 0 ? (bits + 63) / 64 : bits / 64, size = a.size + whole;
  if (size <= 0) return zero;
  uint64_t *limbs = new_limbs(arena, size);
  if (limbs == NULL) return one;
  int kept = whole < 0 ? size : a.size;
  memcpy(limbs + size - kept, a.limbs + a.size - kept, (size_t)kept * sizeof *limbs);
  ps_limbs_shift_down(limbs, limbs, size, 64 * whole - bits);
  return ps_natural_of_limbs(limbs, size);
}

ps_natural ps_natural_divide(ps_arena *arena, ps_natural a, ps_natural b, ps_natural *rest) {
  if (rest != NULL) *rest = a.size < b.size ? a : zero;
  if (a.size < b.size) return zero;
  if (ps_natural_bits(b) <= 1) return a;
  int size = a.size - b.size + 1;
  uint64_t *left = ps_natural_copy(arena, a, a.size + 1), *quotient = new_limbs(arena, size);
  if (left == NULL || quotient == NULL) return one;
  ps_limbs_divide(quotient, left, a.size, b.limbs, b.size);
  if (rest != NULL) *rest = ps_natural_of_limbs(left, b.size);
  return ps_natural_of_limbs(quotient, size);
}

ps_natural ps_natural_power(ps_arena *arena, ps_natural a, uint64_t n) {
  if (n <= 1 || ps_natural_bits(a) <= 1) return n == 0 ? one : a;
  int twos = ps_natural_twos(a);
  if (twos == ps_natural_bits(a) - 1) return ps_natural_shift(arena, one, twos * (int)n);
  ps_uint128 power;
  if (a.size == 1 && ps_wide_power(a.limbs[0], n, &power)) return ps_natural_from(arena, power);
  ps_natural half = ps_natural_power(arena, a, n / 2);
  ps_natural square = ps_natural_multiply(arena, half, half);
  return n % 2 == 1 ? ps_natural_multiply(arena, square, a) : square;
}

// A number a little above the n-th root of a, from logarithms.
static ps_natural root_from_above(ps_arena *arena, ps_natural a, int n) {
  int exponent;
  double leading = (double)ps_natural_leading(a, &exponent);
  double root_bits = (log2(leading) + exponent) / n;
  int shift = root_bits > 40 ? (int)root_bits - 40 : 0;
  uint64_t head = (uint64_t)(exp2(root_bits - shift) * (1 + 1e-9)) + 1;
  return ps_natural_shift(arena, ps_natural_from(arena, head), shift);
}

// Newton's iteration falls until it reaches the root.
ps_natural ps_natural_root(ps_arena *arena, ps_natural a, int n) {
  if (a.size == 0 || n == 1) return a;
  if (n >= ps_natural_bits(a)) return one;
  if (a.size <= 2) return ps_natural_from(arena, ps_wide_root(ps_natural_low_bits(a), n));
  uint64_t *limbs = n == 2 ? new_limbs(arena, a.size) : NULL;
  int size = limbs != NULL ? ps_limbs_isqrt(limbs, a.limbs, a.size) : 0;
  if (size > 0) return ps_natural_of_limbs(limbs, size);
  ps_natural root = root_from_above(arena, a, n);
  while (!arena->failed) {
    ps_natural power = ps_natural_power(arena, root, (uint64_t)n - 1);
    ps_natural kept = ps_natural_multiply(arena, root, ps_natural_from(arena, (uint64_t)n - 1));
    ps_natural sum = ps_natural_add(arena, kept, ps_natural_divide(arena, a, power, NULL));
    ps_natural next = ps_natural_divide(arena, sum, ps_natural_from(arena, (uint64_t)n), NULL);
    if (ps_natural_compare(next, root) >= 0) break;
    root = next;
  }
  return root;
}
