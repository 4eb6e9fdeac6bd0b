// The primes of one stretch of numbers, at about a byte for every 18 numbers: small enough for
// the default cache to hold all of them up to 2^32.
#ifndef PS_PRIMES_WINDOW_H
#define PS_PRIMES_WINDOW_H

#include "primes/table.h"

// The numbers start <= y < end. They lie in the gaps with first <= index <= last.
typedef struct {
  int64_t start, end, first, last;
} ps_extent;

typedef struct ps_window {
  ps_extent extent;
  int64_t before, after; // the nearest primes outside: p(first) and p(last + 1)
  uint64_t *words;       // a bit for each number prime to 30, so 240 numbers a word
  uint32_t *ranks;       // the window's primes before each word
  uint32_t *hints;       // the word of every 32nd prime
  size_t bytes;
  int users; // the cache's business
} ps_window;

// Windows tile the numbers. This sets start and end for the one that holds y.
ps_extent ps_window_around(int64_t y);

// Sieves that window. Its indices count from first = 0 until the caller shifts them.
ps_status ps_window_new(ps_extent extent, ps_window **made, const ps_watch *watch);
void ps_window_free(ps_window *window);

ps_gap ps_window_gap_at(const ps_window *window, int64_t index);
ps_gap ps_window_gap_around(const ps_window *window, int64_t y);

// Streams p(from) to p(to), for first < from and to <= last.
ps_status ps_window_list(const ps_window *window, int64_t from, int64_t to, ps_prime_sink sink,
                         void *context);

#endif
