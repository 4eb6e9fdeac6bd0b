#include "solve/complete/prime_map.h"

#include <math.h>

#include "base/memory.h"
#include "primes/sieve.h"

enum { PAGE_WORDS = 2048, PAGE_NUMBERS = 64 * PAGE_WORDS };

// Past this, a page would take longer to sieve than a search may go without polling.
#define SIEVE_LIMIT (INT64_C(1) << 46)

void ps_prime_map_free(ps_prime_map *map) {
  for (int i = 0; i < PS_PAGE_SLOTS; i++) free(map->pages[i].bits);
}

static ps_status mark(void *bits, const int64_t *primes, size_t count) {
  for (size_t i = 0; i < count; i++)
    ((uint64_t *)bits)[primes[i] / 64 % PAGE_WORDS] |= UINT64_C(1) << primes[i] % 64;
  return PS_OK;
}

// The page's bits, or NULL if `tests` more numbers should be tested singly.
static const uint64_t *page_bits(ps_prime_map *map, int64_t word, int tests) {
  int64_t number = word / PAGE_WORDS, start = number * PAGE_NUMBERS;
  struct ps_prime_page *page = &map->pages[number % PS_PAGE_SLOTS];
  if (page->number != number) {
    free(page->bits);
    *page = (struct ps_prime_page){number, 0, NULL};
  }
  if (page->bits != NULL) return page->bits;

  page->tests += tests;
  if (start >= SIEVE_LIMIT || (double)page->tests < 2000 + sqrt((double)start) / 50) return NULL;
  page->tests = 0;
  uint64_t *bits = PS_NEW(uint64_t, PAGE_WORDS);
  if (bits != NULL && ps_sieve(start, start + PAGE_NUMBERS - 1, mark, bits, NULL) == PS_OK)
    page->bits = bits;
  else
    free(bits);
  return page->bits;
}

uint64_t ps_primes_in_word(ps_prime_map *map, int64_t word, uint64_t wanted) {
  const uint64_t *bits = page_bits(map, word, wanted & (wanted - 1) ? 16 : 1);
  if (bits != NULL) return bits[word % PAGE_WORDS] & wanted;
  for (uint64_t rest = wanted; rest != 0; rest &= rest - 1)
    if (!ps_is_prime(64 * word + __builtin_ctzll(rest))) wanted ^= rest & -rest;
  return wanted;
}

// The nearest prime from n on, upward or downward; 0 if there is none.
static int64_t nearest_prime(ps_prime_map *map, int64_t n, bool upward) {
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
  *first = nearest_prime(map, *first, true);
  if (*first == 0 || *first > *last) return false;
  *last = nearest_prime(map, *last, false);
  return true;
}
