// The Baillie-PSW test of number/primality.c, for naturals of any size.
#include "number/big.h"
#include "number/easy_factors.h"
#include "number/primality.h"
#include "number/ring.h"

static ps_status test_to_base_2(ps_ring *ring, bool *passed) {
  ps_arena *arena = ring->arena;
  ps_natural below = ps_natural_subtract(arena, ring->modulus, ps_natural_from(arena, 1));
  int twos = ps_natural_twos(below);
  uint64_t *one = ps_ring_word(ring, 1), *minus_one = ps_ring_element(ring, below), *power;
  PS_TRY(ps_ring_power(ring, ps_natural_from(arena, 2), ps_natural_shift(arena, below, -twos),
                       &power));
  *passed = ps_ring_equal(ring, power, one) || ps_ring_equal(ring, power, minus_one);
  for (; twos > 1 && !*passed && !ps_ring_equal(ring, power, one); twos--) {
    ps_ring_multiply(ring, power, power, power);
    *passed = ps_ring_equal(ring, power, minus_one);
    PS_TRY(ps_ring_poll(ring));
  }
  return PS_OK;
}

// 0 if n shows itself composite.
static uint64_t lucas_parameter(ps_arena *arena, ps_natural n) {
  ps_big whole = ps_big_from_natural(arena, n, false);
  if (ps_big_is_square(arena, whole, NULL)) return 0;
  for (int64_t p = 3;; p++) {
    int symbol = ps_big_kronecker(arena, ps_integer(p * p - 4), whole);
    if (symbol != 1 || arena->failed) return symbol == 0 ? 0 : (uint64_t)p;
  }
}

static void multiply_less(ps_ring *ring, uint64_t *to, const uint64_t *by, const uint64_t *less) {
  ps_ring_multiply(ring, to, to, by);
  ps_ring_subtract(ring, to, to, less);
}

static ps_status lucas_test(ps_ring *ring, bool *passed) {
  ps_arena *arena = ring->arena;
  ps_natural above = ps_natural_add(arena, ring->modulus, ps_natural_from(arena, 1));
  uint64_t parameter = lucas_parameter(arena, ring->modulus);
  uint64_t *zero = ps_ring_word(ring, 0), *two = ps_ring_word(ring, 2),
           *p = ps_ring_word(ring, parameter);
  uint64_t *v[2] = {ps_ring_word(ring, 2), ps_ring_word(ring, parameter)};
  *passed = false;
  if (arena->failed) return PS_NO_MEMORY;
  if (parameter == 0) return PS_OK;
  int twos = ps_natural_twos(above);
  for (int bit = ps_natural_bits(above) - 1; bit >= twos; bit--) {
    bool set = ps_natural_bit(above, bit);
    multiply_less(ring, v[!set], v[set], p);
    multiply_less(ring, v[set], v[set], two);
    PS_TRY(ps_ring_poll(ring));
  }
  for (int sign = 0; sign < 2; sign++) {
    *passed |= ps_ring_equal(ring, v[0], two) && ps_ring_equal(ring, v[1], p);
    ps_ring_subtract(ring, two, zero, two);
    ps_ring_subtract(ring, p, zero, p);
  }
  for (; twos > 1 && !*passed; twos--) {
    *passed = ps_ring_equal(ring, v[0], zero);
    multiply_less(ring, v[0], v[0], two);
    PS_TRY(ps_ring_poll(ring));
  }
  return PS_OK;
}

ps_status ps_big_is_prime(ps_arena *arena, ps_big n, const ps_watch *watch, ps_primality *answer) {
  *answer = PS_NOT_PRIME;
  if (ps_rational_sign(n) <= 0) return PS_OK;
  if (ps_rational_bits(n) <= 64) {
    uint64_t word = ps_big_is_small(n) ? (uint64_t)n.small : n.fraction->top.limbs[0];
    if (ps_word_is_prime(word)) *answer = PS_SURELY_PRIME;
    return PS_OK;
  }
  ps_natural size = n.fraction->top;
  if (ps_natural_small_factor(size) != 0) return PS_OK;
  ps_ring ring;
  ps_ring_open(&ring, arena, size, watch);
  // Lucas's test takes one product for each 2 in n + 1, and two for each other bit. Where the 2s
  // prevail it is as cheap as the other test, which 2^p - 1 always passes, and so goes first.
  ps_natural above = ps_natural_add(arena, size, ps_natural_from(arena, 1));
  bool lucas_first = 2 * ps_natural_twos(above) > ps_natural_bits(above), passed;
  PS_TRY((lucas_first ? lucas_test : test_to_base_2)(&ring, &passed));
  if (passed) PS_TRY((lucas_first ? test_to_base_2 : lucas_test)(&ring, &passed));
  if (passed) *answer = PS_PROBABLY_PRIME;
  return PS_OK;
}

ps_status ps_big_is_prime_power(ps_arena *arena, ps_big n, const ps_watch *watch,
                                ps_primality *answer) {
  *answer = PS_NOT_PRIME;
  if (ps_rational_sign(n) <= 0) return PS_OK;
  if (ps_big_is_small(n)) {
    if (ps_word_is_prime_power((uint64_t)n.small)) *answer = PS_SURELY_PRIME;
    return PS_OK;
  }
  ps_natural size = n.fraction->top;
  uint64_t small = ps_natural_small_factor(size);
  if (small != 0) {
    ps_natural_remove(arena, &size, ps_natural_from(arena, small));
    if (ps_natural_bits(size) == 1) *answer = PS_SURELY_PRIME;
  } else if (ps_natural_perfect_power(arena, size, &size) > 1) {
    PS_TRY(ps_big_is_prime_power(arena, ps_big_from_natural(arena, size, false), watch, answer));
  } else {
    PS_TRY(ps_big_is_prime(arena, n, watch, answer));
  }
  return arena->failed ? PS_NO_MEMORY : PS_OK;
}
