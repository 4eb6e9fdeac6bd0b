#include "number/curves/factorization.h"

#include "number/curves/arithmetic.h"
#include "number/factor.h"

enum { MOST_HINTS = 4 };
enum { EASY_BITS = 28 };          // trial division nearly finishes these, so hints would not pay
enum { MOST_WITNESS = 1000 };     // each number is one with a chance of a half or more
enum { MOST_DIVISORS = 1 << 22 }; // 64 MB
#define FACTORING_EFFORT 1e9      // nanoseconds, about where ps_big_factorize gives up

// The mean over numbers of this size, as measured.
static double factoring_cost(ps_big n) {
  int bits = ps_rational_bits(n);
  if (bits <= 64) return 100 + 5 * bits + (double)(INT64_C(1) << bits / 4) * 1.5;
  return ps_min(FACTORING_EFFORT, ldexp(2e5, (bits - 64) / 10));
}

static ps_status factor_surely(ps_points *search, ps_big n, ps_big_factors *factors);

// Lucas's test: n is prime if for each prime q of n - 1 some a has a^(n - 1) = 1 but not
// a^((n - 1) / q) = 1.
static ps_status prove_prime(ps_points *search, ps_big n) {
  ps_arena *arena = &search->arena;
  ps_big order = minus(arena, n, ps_integer(1)), power;
  ps_big_factors factors;
  PS_TRY(factor_surely(search, order, &factors));
  for (int i = 0; i < factors.count; i++) {
    ps_big q = factors.factors[i].prime, exponent = floored(arena, order, q);
    int a = 2;
    do {
      PS_TRY(ps_big_powmod(arena, ps_integer(a), exponent, n, search->watch, &power));
    } while (is_one(power) && ++a < MOST_WITNESS);
    if (is_one(power)) return PS_OUT_OF_RANGE;
    PS_TRY(ps_big_powmod(arena, power, q, n, search->watch, &power));
    if (!is_one(power)) return PS_OUT_OF_RANGE;
  }
  return PS_OK;
}

static ps_status factor_surely(ps_points *search, ps_big n, ps_big_factors *factors) {
  PS_TRY(ps_big_factorize(&search->arena, n, search->watch, factors));
  for (int i = 0; factors->probable && i < factors->count; i++)
    if (ps_rational_bits(factors->factors[i].prime) > 64)
      PS_TRY(prove_prime(search, factors->factors[i].prime));
  return PS_OK;
}

// Takes from *n every power of the primes of `part`, which divides it.
static void remove_primes_of(ps_arena *arena, ps_big *n, ps_big part) {
  for (; !is_one(part) && !arena->failed; part = ps_big_gcd(arena, *n, part))
    *n = floored(arena, *n, part);
}

ps_status ps_points_factor(ps_points *search, ps_big n, const ps_big *hints, int hint_count,
                           double afterwards, ps_big_factors *factors) {
  ps_arena *arena = &search->arena;
  uint64_t mark = ps_big_is_small(n) ? 0 : 1 + ps_rational_residue(n);
  if (mark != 0 && mark == search->unfactored) return ps_points_decline(search);

  ps_big parts[MOST_HINTS + 1], rest = n; // coprime, and between them they hold n's primes
  int count = 0;
  for (int k = 0; k < hint_count && k < MOST_HINTS && ps_rational_bits(rest) > EASY_BITS; k++) {
    if (ps_rational_bits(hints[k]) == 1) continue;
    parts[count] = ps_big_gcd(arena, rest, hints[k]);
    remove_primes_of(arena, &rest, parts[count++]);
  }
  if (!ps_big_is_square(arena, rest, &parts[count])) parts[count] = rest;
  for (int k = 0; k <= count; k++) afterwards += factoring_cost(parts[k]);
  PS_TRY(ps_points_charge(search, afterwards));

  int most = ps_big_is_small(n) ? PS_MOST_FACTORS : ps_rational_bits(n);
  *factors = (ps_big_factors){ps_arena_take(arena, (size_t)most * sizeof(ps_big_factor)), 0, false};
  for (int k = 0; k <= count; k++) {
    ps_big_factors found;
    if (is_one(parts[k])) continue;
    ps_status status = factor_surely(search, parts[k], &found);
    if (status == PS_OUT_OF_RANGE) search->unfactored = mark, search->cost = INFINITY;
    PS_TRY(status);
    for (int i = 0; i < found.count; i++) {
      ps_big_factor factor = {found.factors[i].prime, 0};
      for (ps_big less; divide_exactly(arena, n, factor.prime, &less) && !arena->failed; n = less)
        factor.exponent++;
      if (arena->failed) return PS_NO_MEMORY;
      factors->factors[factors->count++] = factor;
    }
  }
  return arena->failed ? PS_NO_MEMORY : PS_OK;
}

ps_status ps_points_divisors(ps_points *search, const ps_big_factors *factors, ps_uint128 limit,
                             ps_uint128 **divisors, size_t *count) {
  double room = 1;
  for (int i = 0; i < factors->count; i++) room *= factors->factors[i].exponent + 1;
  room = ps_min(ps_min(room, (double)limit + 1), MOST_DIVISORS);
  ps_uint128 *all = *divisors = ps_arena_take(&search->arena, (size_t)room * sizeof *all);
  if (all == NULL) return PS_NO_MEMORY;
  size_t made = limit > 0, most_made = (size_t)room;
  all[0] = 1;
  for (int i = factors->count - 1; i >= 0; i--) {
    ps_int128 prime;
    if (!ps_big_to_wide(factors->factors[i].prime, &prime)) continue;
    ps_uint128 most = limit / (ps_uint128)prime;
    size_t from = 0;
    for (int e = 0; e < factors->factors[i].exponent; e++) {
      for (size_t end = made; from < end; from++) {
        if (all[from] > most) continue;
        if (made == most_made) return ps_points_decline(search);
        all[made++] = all[from] * (ps_uint128)prime;
      }
    }
  }
  *count = made;
  return PS_OK;
}
