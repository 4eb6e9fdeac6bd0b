// One bit for each odd number. A short or very high range is sieved only in part, and what
// survives is tested, so the set-up never costs much more than the range itself.
#include "primes/eratosthenes.h"

#include <string.h>

#include "base/memory.h"
#include "number/word.h"
#include "primes/bits.h"
#include "primes/primality.h"

enum {
  LEAST_SEGMENT = 1 << 18,   // bits: the first-level cache
  LARGEST_DIVISOR = 1 << 27, // enough for 2^54
  TESTING_LENGTH = 128,      // below this, testing each number beats any set-up
};

typedef struct {
  ps_prime_sink sink;
  void *context;
  const ps_watch *watch;
  size_t count;
  int64_t primes[PS_SIEVE_BATCH];
} outlet;

// Clears bit `first` and every prime-th bit after it.
static void cross_off(uint64_t *words, size_t word_count, uint64_t first, uint64_t prime) {
  if (prime > 64 || first >= prime) {
    for (uint64_t k = first; k < 64 * word_count; k += prime)
      words[k / 64] &= ~(UINT64_C(1) << k % 64);
    return;
  }
  uint64_t comb = 0, slip = 64 % prime; // a small prime clears a word at a time
  for (uint64_t k = 0; k < 64; k += prime) comb |= UINT64_C(1) << k;
  for (size_t w = 0; w < word_count; w++) {
    words[w] &= ~(comb << first);
    first += (first < slip ? prime : 0) - slip;
  }
}

static ps_status flush(outlet *out) {
  if (out->count > 0) PS_TRY(out->sink(out->context, out->primes, out->count));
  out->count = 0;
  return ps_poll(out->watch);
}

static ps_status sift(uint64_t *words, uint64_t bits, uint64_t start,
                      const ps_integer_list *divisors, const ps_watch *watch) {
  size_t word_count = (bits + 63) / 64;
  memset(words, 0xff, word_count * sizeof *words);
  words[word_count - 1] >>= -bits % 64;
  for (size_t i = 0; i < divisors->count; i++) {
    uint64_t prime = (uint64_t)divisors->items[i], square = prime * prime;
    uint64_t first = square > start ? (square - start) / 2 : ps_first_multiple(start, prime);
    cross_off(words, word_count, first, prime);
    if (i % 512 == 0 || (i < 512 && bits > LEAST_SEGMENT)) PS_TRY(ps_poll(watch));
  }
  return PS_OK;
}

static ps_status emit(const uint64_t *words, uint64_t bits, uint64_t start, bool unproved,
                      outlet *out) {
  for (uint64_t k = 0; k < bits; k += 64) {
    if (out->count + 64 > PS_SIEVE_BATCH) PS_TRY(flush(out));
    size_t count = out->count;
    for (uint64_t word = words[k / 64]; word != 0; word &= word - 1) {
      int64_t n = (int64_t)(start + 2 * (k + ps_lowest_bit(word)));
      if (!unproved || ps_is_prime(n)) out->primes[count++] = n;
    }
    out->count = count;
  }
  return PS_OK;
}

static uint64_t least(uint64_t a, uint64_t b) { return a < b ? a : b; }

static ps_status sieve_odd_numbers(uint64_t start, uint64_t count, outlet *out) {
  uint64_t root = ps_word_isqrt(start + 2 * (count - 1));
  uint64_t bound = least(root, LARGEST_DIVISOR);
  if (bound / 64 > count || bound < root) bound = least(bound, count);
  uint64_t segment = least(count, bound > LEAST_SEGMENT ? bound : LEAST_SEGMENT);

  ps_integer_list divisors = {0};
  uint64_t *words = PS_NEW(uint64_t, segment / 64 + 1);
  ps_status status =
      words ? ps_eratosthenes(3, (int64_t)bound, ps_append_integers, &divisors, out->watch)
            : PS_NO_MEMORY;
  for (uint64_t done = 0; status == PS_OK && done < count; done += segment) {
    uint64_t bits = least(segment, count - done);
    status = sift(words, bits, start + 2 * done, &divisors, out->watch);
    if (status == PS_OK) status = emit(words, bits, start + 2 * done, bound < root, out);
  }
  free(divisors.items);
  free(words);
  return status;
}

ps_status ps_eratosthenes(int64_t lo, int64_t hi, ps_prime_sink sink, void *context,
                          const ps_watch *watch) {
  outlet out;
  out.sink = sink, out.context = context, out.watch = watch, out.count = 0;
  if (hi - lo < TESTING_LENGTH) {
    for (int64_t k = 0; k <= hi - lo; k++)
      if (ps_is_prime(lo + k)) out.primes[out.count++] = lo + k;
  } else {
    if (lo == 2) out.primes[out.count++] = 2;
    PS_TRY(sieve_odd_numbers((uint64_t)(lo | 1), (uint64_t)(hi - (lo | 1)) / 2 + 1, &out));
  }
  return flush(&out);
}
