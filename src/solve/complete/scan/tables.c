#include "solve/complete/scan/tables.h"

#include "base/memory.h"
#include "primes/sieve.h"

enum { PAGE = 8192, SLOTS = 256 }; // a page and its scratch fit the cache, and all take 16 MB
enum { WIDEST_GAP = 300 };         // between primes below 2^31

void ps_tables_free(ps_tables *tables) {
  for (int kind = 0; kind < PS_SIEVE_KINDS; kind++) {
    if (tables->pages[kind] != NULL) ps_pages_free(tables->pages[kind], SLOTS);
    free(tables->pages[kind]);
  }
  free(tables->scratch);
  free(tables->primes);
}

static ps_status append(void *context, const int64_t *primes, size_t count) {
  ps_tables *t = context;
  PS_TRY(PS_RESERVE(t->primes, t->prime_capacity, t->prime_count + count));
  for (size_t i = 0; i < count; i++) t->primes[t->prime_count++] = (uint32_t)primes[i];
  return PS_OK;
}

const uint32_t *ps_tables_primes(ps_tables *t, int64_t limit) {
  int64_t last = t->prime_count > 0 ? t->primes[t->prime_count - 1] : 0;
  if (last <= limit)
    ps_tables_note(t, ps_sieve(last + 1, limit + limit / 4 + WIDEST_GAP, append, t, NULL));
  return t->status == PS_OK ? t->primes : NULL;
}

// PS_SIEVE_KINDS for none.
static ps_sieve_kind kind_of(int function) {
  switch (function) {
  case PS_FN_totient: return PS_SIEVE_TOTIENT;
  case PS_FN_sigma: return PS_SIEVE_SIGMA;
  case PS_FN_divisor_count: return PS_SIEVE_DIVISOR_COUNT;
  case PS_FN_moebius: return PS_SIEVE_MOEBIUS;
  case PS_FN_omega: return PS_SIEVE_OMEGA;
  case PS_FN_is_prime_power: return PS_SIEVE_PRIME_POWER;
  default: return PS_SIEVE_KINDS;
  }
}

// In nanoseconds: trial division up to 2^20, and past that rho, which goes by the fourth root.
static double cost_of_factoring(int64_t n) { return n < 1 << 20 ? 80 : 5 * sqrt(sqrt((double)n)); }

// The page that holds n >= 1, or NULL if n should be factored singly.
static const int64_t *page_of(ps_tables *t, ps_sieve_kind kind, int64_t n) {
  if (n >= PS_FUNCTION_SIEVE_LIMIT) return NULL;
  if (t->pages[kind] == NULL) t->pages[kind] = PS_NEW(ps_page, SLOTS);
  if (t->pages[kind] == NULL) return ps_tables_note(t, PS_NO_MEMORY), NULL;
  uint64_t number = (uint64_t)n / PAGE;
  double root = sqrt((double)n + PAGE), cost = 5 * PAGE + root / 2;
  if (ps_page_is_due(t->pages[kind], SLOTS, number, 1, (int64_t)(cost / cost_of_factoring(n)))) {
    const uint32_t *primes = ps_tables_primes(t, (int64_t)root + 1);
    if (t->scratch == NULL) t->scratch = malloc(PAGE * sizeof *t->scratch);
    int64_t *values = t->pages[kind][number % SLOTS].data = malloc(PAGE * sizeof *values);
    if (!ps_tables_note(t, values != NULL && t->scratch != NULL ? PS_OK : PS_NO_MEMORY))
      return NULL;
    ps_sieve_function(kind, (int64_t)number * PAGE, PAGE, primes, values, t->scratch);
    ps_tables_spend(t, cost);
  }
  return ps_page_data(t->pages[kind], SLOTS, number);
}

static bool steps_to_prime(int function) {
  return function == PS_FN_next_prime || function == PS_FN_prev_prime;
}

bool ps_tables_serve(int function) {
  return kind_of(function) != PS_SIEVE_KINDS || steps_to_prime(function) ||
         ps_function_at(function)->needs_primes;
}

ps_word_result ps_tables_call(ps_tables *t, int function, const int64_t *x, int64_t *y) {
  if (t->status != PS_OK) return PS_WORD_TOO_LARGE;
  ps_worker *worker = t->worker;
  ps_sieve_kind kind = kind_of(function);
  if (kind != PS_SIEVE_KINDS && x[0] >= 1) {
    const int64_t *page = kind != PS_SIEVE_SIGMA || x[1] == 1 ? page_of(t, kind, x[0]) : NULL;
    if (page != NULL) return ps_word_gives(y, page[x[0] % PAGE]);
    ps_tables_spend(t, cost_of_factoring(x[0]));
  }
  if (steps_to_prime(function) && x[0] > 2 && x[0] < INT64_MAX) {
    bool upward = function == PS_FN_next_prime;
    *y = ps_nearest_prime(&worker->primes, x[0] + (upward ? 1 : -1), upward);
    if (*y != 0) return PS_WORD_EXACT;
  }
  ps_word_result result = ps_function_at(function)->word(&worker->cursor, x, y);
  ps_tables_note(t, worker->cursor.status);
  return result;
}

bool ps_tables_look_up(ps_tables *t, int function, const ps_column *x, int count, ps_column *y) {
  ps_sieve_kind kind = kind_of(function);
  ps_page *pages = kind != PS_SIEVE_KINDS && t->status == PS_OK ? t->pages[kind] : NULL;
  if (pages == NULL) return false;
  int64_t bits = 1;
  for (int i = 0; i < count; i++) {
    uint64_t n = (uint64_t)x->low[i];
    const int64_t *page = ps_page_data(pages, SLOTS, n / PAGE);
    if (page == NULL || n == 0) return false;
    y->low[i] = page[n % PAGE];
    bits |= y->low[i] < 0 ? 1 : y->low[i];
  }
  pages[(uint64_t)x->low[0] / PAGE % SLOTS].credit += count;
  y->size = (double)bits;
  return true;
}
