#include "number/digits.h"

#include "number/limbs.h"

// Eight digits are split into four pairs side by side, and 10 a + b has the sum 10 a + b - 9 a.
static uint64_t decimal_sum(uint64_t n) {
  const uint64_t eight_digits = 100000000;
  uint64_t sum = 0;
  for (; n > 0; n /= eight_digits) {
    uint64_t part = n % eight_digits;
    uint64_t fours = part / 10000 | (part % 10000) << 32;
    uint64_t hundreds = fours * 10486 >> 20 & 0x7f0000007f;
    uint64_t pairs = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t sums = pairs - 9 * (pairs * 103 >> 10 & 0xf000f000f000f);
    sum += sums * 0x1000100010001 >> 48;
  }
  return sum;
}

uint64_t ps_word_digit_sum(uint64_t n, uint64_t base) {
  if (base == 2) return (uint64_t)__builtin_popcountll(n);
  if (base == 10) return decimal_sum(n);
  uint64_t sum = 0;
  for (; n > 0; n /= base) sum += n % base;
  return sum;
}

// Divides off the digits of `unit`, a power of the base, until little is left. Returns that.
static ps_natural divide_off(ps_arena *arena, ps_natural n, ps_natural unit, uint64_t base,
                             ps_uint128 *sum) {
  uint64_t *rest = ps_natural_copy(arena, n, n.size + 1),
           *quotient = ps_natural_copy(arena, n, n.size + 1);
  while (n.size > unit.size && !arena->failed) {
    ps_limbs_divide(quotient, rest, n.size, unit.limbs, unit.size);
    *sum += unit.size == 1
                ? ps_word_digit_sum(rest[0], base)
                : ps_natural_digit_sum(arena, ps_natural_of_limbs(rest, unit.size), base);
    n = ps_natural_of_limbs(quotient, n.size - unit.size + 1);
    uint64_t *spent = rest;
    rest = quotient, quotient = spent;
  }
  return n;
}

ps_uint128 ps_natural_digit_sum(ps_arena *arena, ps_natural n, uint64_t base) {
  enum { STRIDE = 16 }; // limbs: a division by one limb is four times as slow for each
  ps_uint128 sum = 0;
  if (base == 2) {
    for (int i = 0; i < n.size; i++) sum += ps_word_digit_sum(n.limbs[i], base);
    return sum;
  }
  uint64_t word = base == 10 ? UINT64_C(10000000000000000000) : base;
  for (uint64_t next; !__builtin_mul_overflow(word, base, &next);) word = next;
  ps_natural unit = {&word, 1};
  if (n.size > 2 * STRIDE)
    n = divide_off(arena, n, ps_natural_power(arena, unit, STRIDE), base, &sum);
  n = divide_off(arena, n, unit, base, &sum);
  return sum + ps_word_digit_sum((uint64_t)ps_natural_low_bits(n), base);
}
