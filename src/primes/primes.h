// The primes with their indices. Small ones come from a table that grows on demand, the others
// from windows that are counted to, sieved and cached.
#ifndef PS_PRIMES_PRIMES_H
#define PS_PRIMES_PRIMES_H

#include "primes/table.h"

#define PS_PRIME_LIMIT (INT64_C(1) << 53)       // doubles hold every integer up to here
#define PS_INDEX_LIMIT INT64_C(252252704148404) // pi(PS_PRIME_LIMIT)

enum { PS_TABLE_LIMIT = 200000000, PS_TABLE_COUNT = 11078937 }; // the table's end, and pi of it

typedef struct ps_primes ps_primes; // several threads may use one at once, each by its own cursor

ps_primes *ps_primes_new(void); // NULL without memory; sieves nothing
void ps_primes_free(ps_primes *primes);

typedef struct {
  size_t limit, bytes;    // of cached windows; one that a cursor is reading outlives its eviction
  int64_t counts, sieves; // how often it has counted afresh, and sieved a window
} ps_cache_usage;

ps_cache_usage ps_primes_usage(ps_primes *primes);
void ps_primes_limit_cache(ps_primes *primes, size_t bytes);
void ps_primes_limit_threads(ps_primes *primes, int threads);

// A cursor's jumps among far indices, since its focus last moved.
typedef struct {
  double count, lowest, highest, latest;
} ps_jumps;

// One thread's access to the primes. What it reads stays alive until it is closed.
// Failure is sticky: functions then return NaN or 0, and `status` says why.
typedef struct {
  ps_status status;
  ps_primes *primes;
  const ps_watch *watch;
  ps_table table;           // as much as this cursor has seen
  ps_table focus;           // see ps_focus
  struct ps_window *window; // the last one used, or NULL
  ps_jumps jumps;
} ps_cursor;

void ps_cursor_open(ps_cursor *cursor, ps_primes *primes, const ps_watch *watch);
void ps_cursor_close(ps_cursor *cursor);

// 0 on failure, which is PS_OUT_OF_RANGE for n < 1 and past the limits above.
int64_t ps_nth_prime(ps_cursor *cursor, int64_t n);
int64_t ps_prime_pi(ps_cursor *cursor, int64_t y);

// Unpacks the gaps with indices from..to, past the shared table, into the cursor's own `focus`,
// unless that would take over a quarter of the cache's size. It pays if there is a look-up for
// every PS_FOCUS_COST primes. A cursor that jumps about that much does it unasked.
enum { PS_FOCUS_COST = 4, PS_WIDEST_FOCUS = 1 << 24 };
ps_status ps_focus(ps_cursor *cursor, int64_t from, int64_t to);

ps_gap ps_fetch_gap_at(ps_cursor *cursor, double x);
ps_gap ps_fetch_gap_around(ps_cursor *cursor, double y);

// The gap with index <= x < index + 1, for 1 <= x < PS_INDEX_LIMIT + 1. NaN on failure.
static inline ps_gap ps_gap_at(ps_cursor *cursor, double x) {
  if (ps_table_has_index(&cursor->table, x)) return ps_table_gap_at(&cursor->table, x);
  return ps_fetch_gap_at(cursor, x);
}

// The gap with prime <= y < prime + length, from y = 2 to the end of that same last gap.
static inline ps_gap ps_gap_around(ps_cursor *cursor, double y) {
  if (ps_table_has_value(&cursor->table, y)) return ps_table_gap_around(&cursor->table, y);
  return ps_fetch_gap_around(cursor, y);
}

#endif
