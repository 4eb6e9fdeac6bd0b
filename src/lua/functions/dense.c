#include "lua/functions/dense.h"

#include <string.h>

#include "number/function_sieve.h"
#include "primes/sieve.h"

enum {
  PAGE = 1 << 15,   // numbers sieved at once: their scratch fits the second cache
  SPARSEST = 8,     // numbers an item. Sieving one takes a twentieth of the time to factor one.
  FEWEST_ITEMS = 64 // to repay the set-up
};

// PS_SIEVE_KINDS if there is none.
static ps_sieve_kind kind_of(const ps_function *function, int64_t k) {
  if (function == &ps_function_totient) return PS_SIEVE_TOTIENT;
  if (function == &ps_function_sigma && k == 1) return PS_SIEVE_SIGMA;
  if (function == &ps_function_divisor_count || (function == &ps_function_sigma && k == 0))
    return PS_SIEVE_DIVISOR_COUNT;
  if (function == &ps_function_moebius) return PS_SIEVE_MOEBIUS;
  if (function == &ps_function_omega) return PS_SIEVE_OMEGA;
  if (function == &ps_function_is_prime_power || function == &ps_function_mangoldt)
    return PS_SIEVE_PRIME_POWER;
  return PS_SIEVE_KINDS;
}

static bool is_about_primes(const ps_function *function) {
  return function == &ps_function_is_prime || function == &ps_function_next_prime ||
         function == &ps_function_prev_prime;
}

bool ps_lua_has_sieve(const ps_function *function, int64_t k) {
  return is_about_primes(function) || kind_of(function, k) != PS_SIEVE_KINDS;
}

// The primes up to the square root must be found first.
bool ps_lua_sieve_pays(size_t count, double lo, double hi) {
  return count >= FEWEST_ITEMS && lo >= 1 && hi < (double)PS_FUNCTION_SIEVE_LIMIT &&
         hi - lo + sqrt(hi) / SPARSEST < SPARSEST * (double)count;
}

typedef struct {
  int64_t lo, *values;
} flags;

static ps_status flag_primes(void *context, const int64_t *primes, size_t count) {
  const flags *self = context;
  for (size_t i = 0; i < count; i++) self->values[primes[i] - self->lo] = 1;
  return PS_OK;
}

static ps_status sieve_pages(ps_sieve_kind kind, int64_t lo, int64_t hi, int64_t *values,
                             const ps_watch *watch) {
  ps_integer_list found = {0};
  int64_t root = (int64_t)sqrt((double)hi) + 1;
  ps_status status = ps_sieve(2, ps_next_prime(root), ps_append_integers, &found, watch);
  uint32_t *primes = PS_NEW(uint32_t, found.count);
  double(*scratch)[2] = malloc(PAGE * sizeof *scratch);
  if (status == PS_OK && (primes == NULL || scratch == NULL)) status = PS_NO_MEMORY;
  for (size_t i = 0; status == PS_OK && i < found.count; i++) primes[i] = (uint32_t)found.items[i];
  for (int64_t start = lo; status == PS_OK && start <= hi; start += PAGE) {
    ps_sieve_function(kind, start, hi - start < PAGE ? hi - start + 1 : PAGE, primes,
                      values + (start - lo), scratch);
    status = ps_poll(watch);
  }
  free(found.items);
  free(primes);
  free(scratch);
  return status;
}

// Replaces each flag by the last prime that a sweep has passed, starting with `prime`.
static void sweep(int64_t *values, int64_t lo, int64_t hi, int step, int64_t prime) {
  for (int64_t n = step > 0 ? lo : hi; lo <= n && n <= hi; n += step) {
    bool is_prime = values[n - lo] != 0;
    values[n - lo] = prime;
    if (is_prime) prime = n;
  }
}

void ps_lua_sieve(lua_State *L, const ps_function *function, int64_t k, int64_t lo, int64_t hi,
                  int64_t *values) {
  ps_watch watch = ps_lua_watch(L);
  if (is_about_primes(function)) {
    memset(values, 0, (size_t)(hi - lo + 1) * sizeof *values);
    ps_lua_check(L, ps_sieve(lo, hi, flag_primes, &(flags){lo, values}, &watch));
    if (function == &ps_function_next_prime) sweep(values, lo, hi, -1, ps_next_prime(hi + 1));
    if (function == &ps_function_prev_prime) sweep(values, lo, hi, 1, ps_previous_prime(lo - 1));
  } else {
    ps_lua_check(L, sieve_pages(kind_of(function, k), lo, hi, values, &watch));
  }
}
