#include "number/big_factor.h"

#include "number/easy_factors.h"
#include "number/ecm.h"
#include "number/factor.h"
#include "number/small_primes.h"

typedef struct {
  ps_arena *arena;
  const ps_watch *watch;
  ps_big_factors *found;
} factoring;

static void include(ps_big_factors *found, ps_big prime, int exponent) {
  int at = found->count;
  while (at > 0 && ps_big_compare(found->factors[at - 1].prime, prime) >= 0) at--;
  if (at == found->count || !ps_rational_equal(found->factors[at].prime, prime)) {
    for (int i = found->count++; i > at; i--) found->factors[i] = found->factors[i - 1];
    found->factors[at] = (ps_big_factor){prime, 0};
  }
  found->factors[at].exponent += exponent;
}

// Includes the factors of n^exponent. An n past one word has no small factor.
static ps_status split(const factoring *f, ps_natural n, int exponent) {
  if (f->arena->failed) return PS_NO_MEMORY;
  if (n.size == 1) {
    ps_factors word;
    ps_word_factor(n.limbs[0], &word);
    for (int i = 0; i < word.count; i++)
      include(f->found, ps_big_from_wide(f->arena, word.primes[i]), exponent * word.exponents[i]);
    return PS_OK;
  }
  ps_natural part;
  int degree = ps_natural_perfect_power(f->arena, n, &part);
  if (degree > 1) return split(f, part, exponent * degree);
  ps_big whole = ps_big_from_natural(f->arena, n, false);
  ps_primality primality;
  PS_TRY(ps_big_is_prime(f->arena, whole, f->watch, &primality));
  if (primality != PS_NOT_PRIME) {
    f->found->probable = true;
    include(f->found, whole, exponent);
    return PS_OK;
  }
  PS_TRY(ps_ecm(f->arena, n, f->watch, &part));
  PS_TRY(split(f, part, exponent * ps_natural_remove(f->arena, &n, part)));
  return split(f, n, exponent);
}

ps_status ps_big_factorize(ps_arena *arena, ps_big n, const ps_watch *watch,
                           ps_big_factors *factors) {
  // Each prime past the small ones takes more than 10 bits.
  int bits = ps_rational_bits(n),
      most = bits <= 128 ? PS_MOST_FACTORS : 1 + PS_SMALL_PRIMES + bits / 10;
  *factors = (ps_big_factors){ps_arena_take(arena, (size_t)most * sizeof(ps_big_factor)), 0, false};
  ps_natural rest = ps_big_magnitude(arena, n);
  for (uint64_t prime;
       !arena->failed && rest.size > 1 && (prime = ps_natural_small_factor(rest)) != 0;)
    include(factors, ps_integer((int64_t)prime),
            ps_natural_remove(arena, &rest, ps_natural_from(arena, prime)));
  ps_status status = split(&(factoring){arena, watch, factors}, rest, 1);
  return arena->failed ? PS_NO_MEMORY : status;
}
