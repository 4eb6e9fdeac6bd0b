// Chooses between primesieve and the built-in sieve.
#include "primes/sieve.h"

#include "number/word.h"
#include "primes/eratosthenes.h"

#ifdef PS_HAVE_PRIMESIEVE
#include <primesieve.h>

const char *ps_sieve_library(void) { return primesieve_version(); }

// primesieve lists every prime up to the root of hi first, without a pause. That is wasted on a
// short range, and above 2^54 it would take seconds and up to a gigabyte.
static bool suits_library(int64_t lo, int64_t hi) {
  return hi - lo > 20000 && hi <= INT64_C(1) << 54 &&
         hi - lo > (int64_t)ps_word_isqrt((uint64_t)hi) / 64;
}

static ps_status sieve_by_library(int64_t lo, int64_t hi, ps_prime_sink sink, void *context,
                                  const ps_watch *watch) {
  primesieve_iterator iterator;
  primesieve_init(&iterator);
#if PRIMESIEVE_VERSION_MAJOR >= 11
  primesieve_jump_to(&iterator, (uint64_t)lo, (uint64_t)hi);
#else
  primesieve_skipto(&iterator, (uint64_t)lo - 1, (uint64_t)hi);
#endif
  int64_t batch[PS_SIEVE_BATCH];
  ps_status status = PS_OK;
  for (size_t count = PS_SIEVE_BATCH; status == PS_OK && count == PS_SIEVE_BATCH;) {
    for (count = 0; count < PS_SIEVE_BATCH; count++) {
      uint64_t prime = primesieve_next_prime(&iterator); // UINT64_MAX after an error
      if (prime > (uint64_t)hi) break;
      batch[count] = (int64_t)prime;
    }
    status = iterator.is_error ? PS_NO_MEMORY : ps_poll(watch);
    if (status == PS_OK && count > 0) status = sink(context, batch, count);
  }
  primesieve_free_iterator(&iterator);
  return status;
}
#else
const char *ps_sieve_library(void) { return NULL; }
#endif

ps_status ps_sieve(int64_t lo, int64_t hi, ps_prime_sink sink, void *context,
                   const ps_watch *watch) {
  if (lo < 2) lo = 2;
  if (lo > hi) return PS_OK;
#ifdef PS_HAVE_PRIMESIEVE
  if (suits_library(lo, hi)) return sieve_by_library(lo, hi, sink, context, watch);
#endif
  return ps_eratosthenes(lo, hi, sink, context, watch);
}
