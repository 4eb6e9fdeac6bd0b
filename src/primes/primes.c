#include "primes/primes.h"

#include <math.h>

#include "base/memory.h"
#include "primes/cache.h"

// A table never moves, so cursors read it without a lock. A small one serves at first, so that
// light use reserves little address space. Each runs a margin past what is asked of it.
enum { SMALL_LIMIT = 1 << 21, MARGIN = 1024, FIRST_STEP = 1 << 12, LONGEST_STEP = 1 << 22 };

struct ps_primes {
  pthread_mutex_t lock; // over the next three
  ps_table small, large;
  ps_table *current;
  ps_cache cache;
};

ps_primes *ps_primes_new(void) {
  ps_primes *primes = PS_NEW(ps_primes, 1);
  if (primes == NULL) return NULL;
  *primes = (ps_primes){.lock = PTHREAD_MUTEX_INITIALIZER, .current = &primes->small};
  ps_cache_init(&primes->cache);
  return primes;
}

void ps_primes_free(ps_primes *primes) {
  if (primes == NULL) return;
  ps_table_free(&primes->small);
  ps_table_free(&primes->large);
  ps_cache_destroy(&primes->cache);
  pthread_mutex_destroy(&primes->lock);
  free(primes);
}

ps_cache_usage ps_primes_usage(ps_primes *primes) { return ps_cache_report(&primes->cache); }

void ps_primes_limit_cache(ps_primes *primes, size_t bytes) {
  ps_cache_resize(&primes->cache, bytes);
}

void ps_primes_limit_threads(ps_primes *primes, int threads) { primes->cache.threads = threads; }

void ps_cursor_open(ps_cursor *cursor, ps_primes *primes, const ps_watch *watch) {
  *cursor = (ps_cursor){.primes = primes, .watch = watch};
}

void ps_cursor_close(ps_cursor *cursor) {
  if (cursor->window != NULL) ps_cache_release(&cursor->primes->cache, cursor->window);
  cursor->window = NULL;
  if (cursor->focus.storage != NULL) ps_table_free(&cursor->focus);
}

static const ps_gap no_gap = {NAN, NAN, NAN};

// Without a table or a window, every later call reaches a test of the status.
static ps_gap fail(ps_cursor *cursor, ps_status status) {
  if (cursor->status == PS_OK) cursor->status = status;
  cursor->table = (ps_table){0};
  ps_cursor_close(cursor);
  return no_gap;
}

static int64_t last_prime_of(const ps_table *table) {
  return table->count > 0 ? ps_table_offset(table, table->count - 1) : 0;
}

// Sieves for a few milliseconds at most, since the lock is held.
static ps_status grow(ps_primes *primes) {
  int64_t reached = last_prime_of(primes->current);
  int64_t step = reached < FIRST_STEP     ? FIRST_STEP
                 : reached < LONGEST_STEP ? reached
                                          : LONGEST_STEP;
  bool small = primes->current == &primes->small && reached + step <= SMALL_LIMIT;
  ps_table *table = small ? &primes->small : &primes->large;
  int64_t limit = small ? SMALL_LIMIT : PS_TABLE_LIMIT + MARGIN;
  if (table->storage == NULL) {
    size_t room = small ? SMALL_LIMIT / 8 : PS_TABLE_COUNT + MARGIN;
    ps_status status = ps_table_create(table, 1, 2, limit, room);
    if (status != PS_OK) ps_table_free(table);
    PS_TRY(status);
  }
  int64_t end = reached + step < limit ? reached + step : limit;
  PS_TRY(ps_sieve(last_prime_of(table) + 1, end, ps_table_append, table, NULL));
  primes->current = table;
  return PS_OK;
}

// Grows the table, if need be, until it answers for x and y.
static ps_status reach(ps_cursor *cursor, double x, double y) {
  ps_primes *primes = cursor->primes;
  for (ps_status status = cursor->status; status == PS_OK; status = ps_poll(cursor->watch)) {
    pthread_mutex_lock(&primes->lock);
    if (x >= primes->current->x_end || y >= primes->current->y_end) status = grow(primes);
    cursor->table = *primes->current;
    pthread_mutex_unlock(&primes->lock);
    if (status != PS_OK || (x < cursor->table.x_end && y < cursor->table.y_end)) return status;
  }
  return PS_INTERRUPTED;
}

static inline ps_status hold_window(ps_cursor *cursor, ps_key_kind kind, int64_t key) {
  if (cursor->window != NULL && ps_extent_has(&cursor->window->extent, kind, key)) return PS_OK;
  PS_TRY(cursor->status);
  return ps_cache_acquire(&cursor->primes->cache, kind, key, &cursor->window, cursor->watch);
}

// Windows serve a walk as well as a table would, so only jumps count toward a focus.
static inline ps_gap note_visit(ps_cursor *cursor, ps_gap gap) {
  enum { SHORTEST_JUMP = 64, FEWEST_JUMPS = 1024 };
  ps_jumps *jumps = &cursor->jumps;
  double index = gap.index, distance = fabs(index - jumps->latest);
  jumps->latest = index;
  if (distance < SHORTEST_JUMP) return gap;
  if (jumps->count == 0) jumps->lowest = jumps->highest = index;
  if (index < jumps->lowest) jumps->lowest = index;
  if (index > jumps->highest) jumps->highest = index;
  double width = jumps->highest - jumps->lowest;
  bool pays = ++jumps->count >= FEWEST_JUMPS && jumps->count * PS_FOCUS_COST >= width;
  if (pays && ps_focus(cursor, (int64_t)jumps->lowest, (int64_t)jumps->highest) != PS_OK)
    return no_gap;
  if (pays || width > PS_WIDEST_FOCUS) jumps->count = 0;
  return gap;
}

ps_gap ps_fetch_gap_at(ps_cursor *cursor, double x) {
  if (ps_table_has_index(&cursor->focus, x)) return ps_table_gap_at(&cursor->focus, x);
  bool far = x >= PS_TABLE_COUNT;
  ps_status status = far ? hold_window(cursor, PS_BY_INDEX, (int64_t)x) : reach(cursor, x, 0);
  if (status != PS_OK) return fail(cursor, status);
  if (!far) return ps_table_gap_at(&cursor->table, x);
  return note_visit(cursor, ps_window_gap_at(cursor->window, (int64_t)x));
}

ps_gap ps_fetch_gap_around(ps_cursor *cursor, double y) {
  if (ps_table_has_value(&cursor->focus, y)) return ps_table_gap_around(&cursor->focus, y);
  if (y < 3) return ps_gap_at(cursor, 1);
  bool far = y >= PS_TABLE_LIMIT;
  ps_status status = far ? hold_window(cursor, PS_BY_VALUE, (int64_t)y) : reach(cursor, 0, y);
  if (status != PS_OK) return fail(cursor, status);
  if (!far) return ps_table_gap_around(&cursor->table, y);
  return note_visit(cursor, ps_window_gap_around(cursor->window, (int64_t)y));
}

int64_t ps_nth_prime(ps_cursor *cursor, int64_t n) {
  bool allowed = n >= 1 && n <= PS_INDEX_LIMIT;
  ps_gap gap = allowed ? ps_gap_at(cursor, (double)n) : fail(cursor, PS_OUT_OF_RANGE);
  return isnan(gap.prime) ? 0 : (int64_t)gap.prime;
}

int64_t ps_prime_pi(ps_cursor *cursor, int64_t y) {
  if (y < 2) return 0;
  ps_gap gap =
      y <= PS_PRIME_LIMIT ? ps_gap_around(cursor, (double)y) : fail(cursor, PS_OUT_OF_RANGE);
  return isnan(gap.index) ? 0 : (int64_t)gap.index;
}

static ps_status unpack(ps_cursor *cursor, int64_t from, int64_t to, ps_table *table) {
  PS_TRY(hold_window(cursor, PS_BY_INDEX, from));
  int64_t prime = (int64_t)ps_window_gap_at(cursor->window, from).prime;
  PS_TRY(hold_window(cursor, PS_BY_INDEX, to));
  int64_t last = (int64_t)ps_window_gap_at(cursor->window, to).prime;
  PS_TRY(ps_table_create(table, from, prime, last, (size_t)(to - from + 1)));
  PS_TRY(ps_table_append(table, &prime, 1));
  for (int64_t next = from + 1; next <= to; next = from + (int64_t)table->count) {
    PS_TRY(hold_window(cursor, PS_BY_VALUE, prime));
    prime = cursor->window->after;
    if (cursor->window->extent.last < next) continue;
    int64_t end = cursor->window->extent.last < to ? cursor->window->extent.last : to;
    PS_TRY(ps_window_list(cursor->window, next, end, ps_table_append, table));
    PS_TRY(ps_poll(cursor->watch));
  }
  return PS_OK;
}

ps_status ps_focus(ps_cursor *cursor, int64_t from, int64_t to) {
  enum { BYTES_PER_PRIME = 7, SPARE = 64 }; // SPARE reaches past the block of `to`
  to = to + SPARE < PS_INDEX_LIMIT ? to + SPARE : PS_INDEX_LIMIT;
  size_t affordable = ps_primes_usage(cursor->primes).limit / 4 / BYTES_PER_PRIME;
  if (to - from > PS_WIDEST_FOCUS || (size_t)(to - from) >= affordable) return PS_OK;
  ps_table_free(&cursor->focus);
  ps_table table = {0};
  ps_status status = unpack(cursor, from, to, &table);
  cursor->focus = table;
  if (status != PS_OK) fail(cursor, status);
  return status;
}
