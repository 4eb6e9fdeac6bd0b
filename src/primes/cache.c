#include "primes/cache.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "primes/count.h"

enum { DEFAULT_BYTES = 256 << 20, MOST_EXTENTS = 1 << 16 };

void ps_cache_init(ps_cache *cache) {
  *cache = (ps_cache){.lock = PTHREAD_MUTEX_INITIALIZER, .usage.limit = DEFAULT_BYTES};
}

// The static functions down to `store` need the lock held.

static void drop(ps_window *window) {
  if (window != NULL && --window->users == 0) ps_window_free(window);
}

// The clock algorithm: a window that was used since the hand last passed gets another round.
static void evict_down_to(ps_cache *cache, size_t bytes) {
  while (cache->usage.bytes > bytes) {
    cache->hand = (cache->hand + 1) % cache->count;
    ps_cache_entry *entry = &cache->entries[cache->hand];
    if (entry->window != NULL && !entry->wanted) {
      cache->usage.bytes -= entry->window->bytes;
      drop(entry->window);
      entry->window = NULL;
    }
    entry->wanted = false;
  }
}

// Forgets every other evicted extent.
static void thin_out(ps_cache *cache) {
  size_t kept = 0;
  for (size_t i = 0; i < cache->count; i++)
    if (cache->entries[i].window != NULL || i % 2 == 0) cache->entries[kept++] = cache->entries[i];
  cache->count = kept;
}

// How many entries begin at or before the key.
static size_t entries_up_to(const ps_cache *cache, ps_key_kind kind, int64_t key) {
  size_t passed = 0;
  for (size_t left = cache->count; left > 0; left /= 2) {
    const ps_extent *middle = &cache->entries[passed + left / 2].extent;
    passed += (kind == PS_BY_INDEX ? middle->first : middle->start) <= key ? left - left / 2 : 0;
  }
  return passed;
}

// Another thread, or a hook, may have stored the same window meanwhile. Then this one is not kept.
static ps_status store(ps_cache *cache, ps_window *window) {
  if (cache->count >= MOST_EXTENTS && cache->count == cache->capacity) thin_out(cache);
  size_t place = entries_up_to(cache, PS_BY_VALUE, window->extent.start - 1);
  if (place == cache->count || cache->entries[place].extent.start != window->extent.start) {
    PS_TRY(PS_RESERVE(cache->entries, cache->capacity, cache->count + 1));
    ps_cache_entry *entry = &cache->entries[place];
    memmove(entry + 1, entry, (cache->count++ - place) * sizeof *entry);
    *entry = (ps_cache_entry){.extent = window->extent};
  }
  if (cache->entries[place].window != NULL || window->bytes > cache->usage.limit) return PS_OK;
  evict_down_to(cache, cache->usage.limit - window->bytes);
  cache->entries[place] = (ps_cache_entry){window->extent, window, true};
  cache->usage.bytes += window->bytes;
  window->users++;
  return PS_OK;
}

// What is known on the two sides of a key. `below` may hold the key.
typedef struct {
  ps_extent below, above;
} surroundings;

static ps_anchor start_of(ps_extent e) { return (ps_anchor){e.start - 1, e.first}; }
static ps_anchor end_of(ps_extent e) { return (ps_anchor){e.end - 1, e.last}; }

// Swaps *held for the cached window with the key, or else for NULL and the key's surroundings.
static bool look_up(ps_cache *cache, ps_key_kind kind, int64_t key, ps_window **held,
                    surroundings *near) {
  pthread_mutex_lock(&cache->lock);
  drop(*held);
  size_t place = entries_up_to(cache, kind, key);
  bool known = place > 0 && ps_extent_has(&cache->entries[place - 1].extent, kind, key);
  *held = known ? cache->entries[place - 1].window : NULL;
  if (*held != NULL) {
    (*held)->users++;
    cache->entries[place - 1].wanted = true;
  } else {
    const int64_t never = INT64_C(1) << 62;
    near->below = place > 0 ? cache->entries[place - 1].extent : (ps_extent){2, 2, 0, 0};
    near->above = place < cache->count ? cache->entries[place].extent
                                       : (ps_extent){never, never, never, never};
  }
  pthread_mutex_unlock(&cache->lock);
  return *held != NULL;
}

// A number in the window that most likely has the index. It is never in a known extent that
// lacks the index, so each wrong guess narrows the search.
static int64_t guess_place(surroundings near, int64_t index) {
  if (index <= near.below.last) return near.below.start;
  bool from_below = index - near.below.last < near.above.first - index;
  ps_anchor known = from_below ? end_of(near.below) : start_of(near.above);
  if (known.count == 0) known = (ps_anchor){PS_TABLE_LIMIT, PS_TABLE_COUNT};
  double y = fmin(ps_estimate_prime(index, known), (double)PS_PRIME_LIMIT);
  int64_t place = (int64_t)y;
  if (place >= near.above.start) return near.above.start - 1;
  return place < near.below.end ? near.below.end : place;
}

// Gives a fresh window its true indices, from the nearer of its neighbours or by counting.
static ps_status anchor(ps_extent *extent, surroundings near, int threads, bool *counted,
                        const ps_watch *watch) {
  int64_t size = extent->last, count = near.below.first;
  if (extent->start == near.below.start) {
    *counted = false;
  } else if (extent->start - near.below.end <= near.above.start - extent->end) {
    PS_TRY(ps_count_primes(extent->start - 1, end_of(near.below), threads, &count, counted, watch));
  } else {
    PS_TRY(ps_count_primes(extent->end - 1, start_of(near.above), threads, &count, counted, watch));
    count -= size;
  }
  extent->first = count;
  extent->last = count + size;
  return PS_OK;
}

// No lock is held during the long work, in which the watch may run anything.
static ps_status load(ps_cache *cache, int64_t y, surroundings near, ps_window **held,
                      const ps_watch *watch) {
  bool counted;
  PS_TRY(ps_window_new(ps_window_around(y), held, watch));
  (*held)->users = 1;
  PS_TRY(anchor(&(*held)->extent, near, cache->threads, &counted, watch));
  pthread_mutex_lock(&cache->lock);
  cache->usage.counts += counted;
  cache->usage.sieves++;
  ps_status status = store(cache, *held);
  pthread_mutex_unlock(&cache->lock);
  return status;
}

ps_status ps_cache_acquire(ps_cache *cache, ps_key_kind kind, int64_t key, ps_window **held,
                           const ps_watch *watch) {
  for (surroundings near = {0}; !look_up(cache, kind, key, held, &near);) {
    ps_status status =
        load(cache, kind == PS_BY_VALUE ? key : guess_place(near, key), near, held, watch);
    if (status != PS_OK) {
      ps_cache_release(cache, *held);
      *held = NULL;
      return status;
    }
    if (ps_extent_has(&(*held)->extent, kind, key)) break;
  }
  return PS_OK;
}

void ps_cache_release(ps_cache *cache, ps_window *window) {
  if (window == NULL) return;
  pthread_mutex_lock(&cache->lock);
  drop(window);
  pthread_mutex_unlock(&cache->lock);
}

ps_cache_usage ps_cache_report(ps_cache *cache) {
  pthread_mutex_lock(&cache->lock);
  ps_cache_usage usage = cache->usage;
  pthread_mutex_unlock(&cache->lock);
  return usage;
}

void ps_cache_resize(ps_cache *cache, size_t bytes) {
  pthread_mutex_lock(&cache->lock);
  cache->usage.limit = bytes;
  evict_down_to(cache, bytes);
  pthread_mutex_unlock(&cache->lock);
}

void ps_cache_destroy(ps_cache *cache) {
  evict_down_to(cache, 0);
  free(cache->entries);
  pthread_mutex_destroy(&cache->lock);
}
