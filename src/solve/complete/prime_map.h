// One thread's answers to "is it prime?". Numbers are tested one by one until a page of them has
// been asked about so often that sieving it costs less.
#ifndef PS_SOLVE_COMPLETE_PRIME_MAP_H
#define PS_SOLVE_COMPLETE_PRIME_MAP_H

#include <stdbool.h>
#include <stdint.h>

enum { PS_PAGE_SLOTS = 512 };

// Starts zeroed. Without memory it goes on testing.
typedef struct {
  struct ps_prime_page {
    int64_t number, tests;
    uint64_t *bits; // or NULL
  } pages[PS_PAGE_SLOTS];
} ps_prime_map;

void ps_prime_map_free(ps_prime_map *map);

// Those bits b of `wanted` for which 64 word + b is prime. word >= 0.
uint64_t ps_primes_in_word(ps_prime_map *map, int64_t word, uint64_t wanted);

// Narrows [*first, *last], with *first >= 0, to its outermost primes. False if it holds none.
bool ps_snap_to_primes(ps_prime_map *map, int64_t *first, int64_t *last);

#endif
