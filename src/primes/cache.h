// Windows, kept within a budget. An evicted window leaves its extent behind, so coming back to
// it or near it needs no new count. Any thread may call these.
#ifndef PS_PRIMES_CACHE_H
#define PS_PRIMES_CACHE_H

#include <pthread.h>
#include <stdatomic.h>

#include "primes/primes.h"
#include "primes/window.h"

typedef struct {
  ps_extent extent;
  ps_window *window; // NULL once evicted
  bool wanted;       // used since the clock's hand last passed
} ps_cache_entry;

typedef struct {
  pthread_mutex_t lock;
  ps_cache_entry *entries; // in rising order
  size_t count, capacity, hand;
  ps_cache_usage usage;
  atomic_int threads; // that a count may use
} ps_cache;

typedef enum { PS_BY_INDEX, PS_BY_VALUE } ps_key_kind;

static inline bool ps_extent_has(const ps_extent *extent, ps_key_kind kind, int64_t key) {
  if (kind == PS_BY_INDEX) return extent->first <= key && key <= extent->last;
  return extent->start <= key && key < extent->end;
}

void ps_cache_init(ps_cache *cache);
void ps_cache_destroy(ps_cache *cache);

ps_cache_usage ps_cache_report(ps_cache *cache);
void ps_cache_resize(ps_cache *cache, size_t bytes);

// Swaps *held, which may be NULL, for the window that has the key; for NULL after a failure.
// The key lies past 10^8.
ps_status ps_cache_acquire(ps_cache *cache, ps_key_kind kind, int64_t key, ps_window **held,
                           const ps_watch *watch);
void ps_cache_release(ps_cache *cache, ps_window *window);

#endif
