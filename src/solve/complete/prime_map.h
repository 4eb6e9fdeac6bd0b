// One thread's answers to "is it prime?", by tests and from sieved pages.
#ifndef PS_SOLVE_COMPLETE_PRIME_MAP_H
#define PS_SOLVE_COMPLETE_PRIME_MAP_H

#include "solve/complete/page.h"

enum { PS_PAGE_SLOTS = 1024 };

// Starts zeroed. Without memory it goes on testing.
typedef struct {
  ps_page pages[PS_PAGE_SLOTS];
} ps_prime_map;

void ps_prime_map_free(ps_prime_map *map);

// Those bits b of `wanted` for which 64 word + b is prime. word >= 0.
uint64_t ps_primes_in_word(ps_prime_map *map, int64_t word, uint64_t wanted);

// Sets each of `answers` to 1 or 0.
void ps_prime_map_test(ps_prime_map *map, const int64_t *numbers, int count, int64_t *answers);

// The nearest prime from n >= 0 on, upward or downward; 0 if there is none.
int64_t ps_nearest_prime(ps_prime_map *map, int64_t n, bool upward);

// Narrows [*first, *last], with *first >= 0, to its outermost primes. False if it holds none.
bool ps_snap_to_primes(ps_prime_map *map, int64_t *first, int64_t *last);

#endif
