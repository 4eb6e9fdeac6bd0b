#include "number/products.h"

#include "number/limbs.h"

enum {
  SHORT = 32, // words that are multiplied in a row; halving more lets GMP's faster products work
  DENSE = 32, // from k = n / DENSE on, sieving to n costs less than the long division
};

// Factors, packed into as few words as they fit.
typedef struct {
  uint64_t *words;
  size_t count;
} factors;

static bool make_room(ps_arena *arena, factors *f, uint64_t most) {
  *f = (factors){ps_arena_take(arena, (most + 1) * sizeof(uint64_t)), 1};
  if (f->words != NULL) f->words[0] = 1;
  return f->words != NULL;
}

static void include(factors *f, uint64_t factor) {
  uint64_t product;
  if (__builtin_mul_overflow(f->words[f->count - 1], factor, &product))
    f->words[f->count++] = factor;
  else
    f->words[f->count - 1] = product;
}

// It overwrites the words.
static ps_natural product_of(ps_arena *arena, uint64_t *words, size_t count) {
  if (count > SHORT)
    return ps_natural_multiply(arena, product_of(arena, words, count / 2),
                               product_of(arena, words + count / 2, count - count / 2));
  for (int i = 1; i < (int)count; i++)
    words[i] = ps_limbs_add_multiple(words, words, i, words[i] - 1);
  return ps_natural_of_limbs(words, (int)count);
}

ps_natural ps_natural_falling(ps_arena *arena, uint64_t n, uint64_t count) {
  factors f;
  if (!make_room(arena, &f, count / (64 / (uint64_t)ps_word_bits(n | 1)) + 1))
    return ps_natural_from(arena, 1);
  for (uint64_t i = 0; i < count; i++) include(&f, n - i);
  return product_of(arena, f.words, f.count);
}

// By Kummer's theorem a prime divides it once for each carry in k + (n - k).
static void include_prime(factors *f, uint32_t prime, uint32_t n, uint32_t k) {
  for (uint32_t borrow = 0; n >= prime; n /= prime, k /= prime) {
    borrow = n % prime < k % prime + borrow;
    if (borrow) include(f, prime);
  }
}

ps_natural ps_natural_binomial(ps_arena *arena, uint64_t n, uint64_t k) {
  if (k < n / DENSE || n > INT32_MAX)
    return ps_natural_divide(arena, ps_natural_falling(arena, n, k),
                             ps_natural_falling(arena, k, k), NULL);
  factors f;
  bool *is_composite = ps_arena_take(arena, n / 2 + 1); // for the odd numbers
  if (is_composite == NULL || !make_room(arena, &f, n / 32 + 1)) return ps_natural_from(arena, 1);
  include_prime(&f, 2, (uint32_t)n, (uint32_t)k);
  for (uint64_t p = 3; p * p <= n; p += 2)
    for (uint64_t i = p * p / 2; !is_composite[p / 2] && i <= n / 2; i += p) is_composite[i] = true;
  for (uint64_t p = 3; p <= n; p += 2)
    if (!is_composite[p / 2]) include_prime(&f, (uint32_t)p, (uint32_t)n, (uint32_t)k);
  return product_of(arena, f.words, f.count);
}
