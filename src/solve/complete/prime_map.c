#include "solve/complete/prime_map.h"

#include <math.h>

#include "base/memory.h"
#include "number/primality.h"
#include "primes/sieve.h"

enum { PAGE_WORDS = 2048, PAGE_NUMBERS = 64 * PAGE_WORDS };

// Past this, a page would take longer to sieve than a search may go without polling.
#define SIEVE_LIMIT (INT64_C(1) << 46)

void ps_prime_map_free(ps_prime_map *map) { ps_pages_free(map->pages, PS_PAGE_SLOTS); }

static ps_status mark(void *bits, const int64_t *primes, size_t count) {
  for (size_t i = 0; i < count; i++)
    ((uint64_t *)bits)[primes[i] / 64 % PAGE_WORDS] |= UINT64_C(1) << primes[i] % 64;
  return PS_OK;
}

// The page's bits, or NULL if `tests` more numbers should be tested singly.
static const uint64_t *page_bits(ps_prime_map *map, int64_t word, int tests) {
  uint64_t number = (uint64_t)word / PAGE_WORDS;
  ps_page *page = &map->pages[number % PS_PAGE_SLOTS];
  int64_t start = (int64_t)number * PAGE_NUMBERS;
  if (page->number == number && page->data != NULL) {
    page->credit += tests;
    return page->data;
  }
  int64_t price = 2000 + (int64_t)(sqrt((double)start) / 50); // measured, in tests
  if (start >= SIEVE_LIMIT || !ps_page_is_due(map->pages, PS_PAGE_SLOTS, number, tests, price))
    return NULL;
  uint64_t *bits = PS_NEW(uint64_t, PAGE_WORDS);
  if (bits != NULL && ps_sieve(start, start + PAGE_NUMBERS - 1, mark, bits, NULL) == PS_OK)
    page->data = bits;
  else
    free(bits);
  return page->data;
}

void ps_prime_map_test(ps_prime_map *map, const int64_t *numbers, int count, int64_t *answers) {
  enum { BATCH = 256 };
  uint64_t untested[BATCH];
  int places[BATCH];
  bool are_prime[BATCH];
  for (int i = 0; i < count;) {
    int waiting = 0;
    for (; i < count && waiting < BATCH; i++) {
      uint64_t n = numbers[i] > 0 ? (uint64_t)numbers[i] : 0;
      const uint64_t *bits = ps_page_data(map->pages, PS_PAGE_SLOTS, n / PAGE_NUMBERS);
      if (bits == NULL || i % 64 == 0)
        bits = page_bits(map, (int64_t)(n / 64), bits == NULL ? 1 : 64);
      if (bits != NULL)
        answers[i] = bits[n / 64 % PAGE_WORDS] >> n % 64 & 1;
      else
        untested[waiting] = n, places[waiting++] = i;
    }
    if (waiting > 0) ps_words_are_prime(untested, (size_t)waiting, are_prime);
    for (int k = 0; k < waiting; k++) answers[places[k]] = are_prime[k];
  }
}

uint64_t ps_primes_in_word(ps_prime_map *map, int64_t word, uint64_t wanted) {
  const uint64_t *bits = page_bits(map, word, wanted & (wanted - 1) ? 16 : 1);
  if (bits != NULL) return bits[word % PAGE_WORDS] & wanted;
  for (uint64_t rest = wanted; rest != 0; rest &= rest - 1)
    if (!ps_is_prime(64 * word + __builtin_ctzll(rest))) wanted ^= rest & -rest;
  return wanted;
}

int64_t ps_nearest_prime(ps_prime_map *map, int64_t n, bool upward) {
  const uint64_t *bits = page_bits(map, n / 64, 4);
  uint64_t wanted = upward ? UINT64_MAX << n % 64 : UINT64_MAX >> (63 - n % 64);
  int64_t start = n - n % PAGE_NUMBERS;
  for (int word = (int)(n / 64 % PAGE_WORDS); bits != NULL && word >= 0 && word < PAGE_WORDS;
       word += upward ? 1 : -1, wanted = UINT64_MAX) {
    uint64_t found = bits[word] & wanted;
    if (found != 0)
      return start + 64 * word + (upward ? __builtin_ctzll(found) : 63 - __builtin_clzll(found));
  }
  return upward ? ps_next_prime(n) : ps_previous_prime(n);
}

bool ps_snap_to_primes(ps_prime_map *map, int64_t *first, int64_t *last) {
  if (*first == *last) return ps_primes_in_word(map, *first / 64, UINT64_C(1) << *first % 64) != 0;
  *first = ps_nearest_prime(map, *first, true);
  if (*first == 0 || *first > *last) return false;
  *last = ps_nearest_prime(map, *last, false);
  return true;
}
