// Chooses between sieving, primecount and the built-in counter.
#include "primes/count.h"

#include <math.h>
#include <stdlib.h>

#include "base/threads.h"
#include "primes/lmo.h"

#ifdef PS_HAVE_PRIMECOUNT
#include <primecount.h>

// A count takes as long as sieving this many times y^(2/3) numbers.
#define COUNTING_COST 0.2

const char *ps_count_library(void) { return primecount_version(); }

typedef struct {
  int64_t y, count;
  int threads;
} library_call;

static void call_library(void *context) {
  library_call *call = context;
  primecount_set_num_threads(call->threads);
  call->count = primecount_pi(call->y);
}

// primecount gets a thread of its own for two reasons. It cannot be interrupted, only left behind.
// And OpenMP keeps a team for each thread that has used it, which a forked child would wait for in
// vain; this one's team ends with it.
static ps_status count_afresh(int64_t y, int threads, int64_t *count, const ps_watch *watch) {
  library_call call = {y, -1, threads};
  PS_TRY(ps_poll(watch));
  if (ps_run_aside(call_library, &call, sizeof call, watch) == PS_INTERRUPTED)
    return PS_INTERRUPTED;
  *count = call.count;
  return call.count >= 0 ? PS_OK : ps_lmo_count(y, count, watch); // it lacked a thread or memory
}
#else
#define COUNTING_COST 0.5

const char *ps_count_library(void) { return NULL; }

static ps_status count_afresh(int64_t y, int threads, int64_t *count, const ps_watch *watch) {
  (void)threads;
  return ps_lmo_count(y, count, watch);
}
#endif

static ps_status add_up(void *total, const int64_t *primes, size_t count) {
  (void)primes;
  *(int64_t *)total += (int64_t)count;
  return PS_OK;
}

ps_status ps_count_primes(int64_t y, ps_anchor known, int threads, int64_t *count, bool *afresh,
                          const ps_watch *watch) {
  *afresh = (double)llabs(y - known.y) > COUNTING_COST * pow((double)y, 2.0 / 3);
  if (*afresh) return count_afresh(y, threads, count, watch);
  int64_t between = 0;
  if (y > known.y) PS_TRY(ps_sieve(known.y + 1, y, add_up, &between, watch));
  if (y < known.y) PS_TRY(ps_sieve(y + 1, known.y, add_up, &between, watch));
  *count = y > known.y ? known.count + between : known.count - between;
  return PS_OK;
}

// li(y) ln(y) / y, from four levels of its continued fraction. It has no pole for ln(y) > 9.4.
static double li_factor(double L) {
  return L * (((L - 15) * L + 58) * L - 50) / ((((L - 16) * L + 72) * L - 96) * L + 24);
}

// li(y) - li(sqrt(y)) / 2, the leading terms of Riemann's R.
double ps_estimate_count(double y) {
  double L = log(y);
  if (L < 12) return y / L * (1 + 1.1 / L);
  return (y * li_factor(L) - sqrt(y) * (L - 2) / (L - 4)) / L;
}

double ps_estimate_prime(int64_t n, ps_anchor known) {
  double wanted = ps_estimate_count((double)known.y) + (double)(n - known.count);
  double y = (double)n * log((double)n);
  for (int step = 0; step < 5; step++) y += (wanted - ps_estimate_count(y)) * log(y);
  return y;
}
