#include "number/factorial.h"

#include "number/factor.h"
#include "number/modular.h"
#include "number/primality.h"
#include "number/products.h"

#define MOST_PRODUCTS (INT64_C(1) << 32) // about ten seconds' worth
enum {
  WORTH_FACTORING = 1 << 12, // these many products cost more than factoring most moduli
  PRODUCTS_PER_POLL = 1 << 16,
  PRODUCTS_PER_DIVISION = 64, // by a long modulus, whose cost they then share
};

// Halving keeps the operands of like length, and the arena's use near linear.
ps_big ps_falling_product(ps_arena *arena, ps_big n, int64_t count) {
  if (count <= 1) return count == 1 ? n : ps_integer(1);
  if (ps_big_is_small(n) && n.small >= count)
    return ps_big_from_natural(arena, ps_natural_falling(arena, (uint64_t)n.small, (uint64_t)count),
                               false);
  ps_big lower = ps_big_subtract(arena, n, ps_integer(count / 2));
  return ps_big_multiply(arena, ps_falling_product(arena, n, count / 2),
                         ps_falling_product(arena, lower, count - count / 2));
}

static ps_status multiply_out(uint64_t n, uint64_t m, const ps_watch *watch, uint64_t *rest) {
  if (n > MOST_PRODUCTS) return PS_OUT_OF_RANGE;
  *rest = 1 % m;
  for (uint64_t first = 2; first <= n && *rest != 0; first += PRODUCTS_PER_POLL) {
    if (first > 2) PS_TRY(ps_poll(watch));
    uint64_t last = n - first < PRODUCTS_PER_POLL ? n : first + PRODUCTS_PER_POLL - 1;
    *rest = ps_mulmod(*rest, ps_range_product(first, last, m), m);
  }
  return PS_OK;
}

// By Legendre's formula.
uint64_t ps_factorial_valuation(uint64_t n, uint64_t m) {
  ps_factors factors;
  ps_word_factor(m, &factors);
  uint64_t least = UINT64_MAX;
  for (int i = 0; i < factors.count; i++) {
    uint64_t exponent = 0;
    for (uint64_t part = n / factors.primes[i]; part > 0; part /= factors.primes[i])
      exponent += part;
    if (exponent / factors.exponents[i] < least) least = exponent / factors.exponents[i];
  }
  return least;
}

// For n < m. Modulo a prime, Wilson's theorem gives n! (m - 1 - n)! = (-1)^(n + 1).
static ps_status modulo_word(uint64_t n, uint64_t m, const ps_watch *watch, uint64_t *rest) {
  if (n < WORTH_FACTORING) return multiply_out(n, m, watch, rest);
  *rest = 0;
  if (ps_factorial_valuation(n, m) > 0) return PS_OK;
  if (n <= m / 2 || !ps_word_is_prime(m)) return multiply_out(n, m, watch, rest);
  PS_TRY(multiply_out(m - 1 - n, m, watch, rest));
  ps_invmod(n % 2 == 1 ? *rest : m - *rest, m, rest);
  return PS_OK;
}

// Two arenas take turns, so that memory does not grow with n.
static ps_status modulo_big(ps_arena *arena, int64_t n, ps_big m, const ps_watch *watch,
                            ps_big *rest) {
  if (n > MOST_PRODUCTS) return PS_OUT_OF_RANGE;
  ps_arena turns[2] = {{0}, {0}};
  ps_big product = ps_integer(1);
  ps_status status = PS_OK;
  for (int turn = 0; status == PS_OK && n > 0 && ps_rational_sign(product) != 0; turn ^= 1) {
    int64_t count = n < PRODUCTS_PER_DIVISION ? n : PRODUCTS_PER_DIVISION;
    ps_arena *now = &turns[turn];
    ps_arena_empty(now);
    product = ps_big_multiply(now, product, ps_falling_product(now, ps_integer(n), count));
    product = ps_big_modulo(now, product, m);
    n -= count;
    status = now->failed ? PS_NO_MEMORY : ps_poll(watch);
  }
  if (status == PS_OK) *rest = ps_big_subtract(arena, ps_big_add(arena, product, m), m); // a copy
  ps_arena_free(&turns[0]);
  ps_arena_free(&turns[1]);
  return status;
}

ps_status ps_factorial_modulo(ps_arena *arena, ps_big n, ps_big m, const ps_watch *watch,
                              ps_big *rest) {
  *rest = ps_integer(0);
  if (ps_big_compare(n, m) >= 0) return PS_OK;
  if (!ps_big_is_small(n)) return PS_OUT_OF_RANGE;
  if (!ps_big_is_small(m)) return modulo_big(arena, n.small, m, watch, rest);
  uint64_t word = 0;
  PS_TRY(modulo_word((uint64_t)n.small, (uint64_t)m.small, watch, &word));
  *rest = ps_integer((int64_t)word);
  return PS_OK;
}
