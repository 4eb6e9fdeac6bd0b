#include "primes/lmo.h"

static ps_status tally(void *total, const int64_t *primes, size_t count) {
  *(int64_t *)total += primes != NULL ? (int64_t)count : 0;
  return PS_OK;
}

ps_status ps_lmo_count(int64_t x, int64_t *count, const ps_watch *watch) {
  *count = 0;
  return ps_sieve(2, x, tally, count, watch);
}
