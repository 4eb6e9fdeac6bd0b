#include "solve/complete/pointwise.h"

#include "base/memory.h"
#include "base/threads.h"
#include "solve/accept/gate.h"
#include "solve/complete/prime_map.h"
#include "solve/complete/region.h"
#include "solve/result.h"

// Points go to the script in blocks, which share the cost of a protected call and of a poll. Blocks
// shrink while they take longer than the period, so that a slow function does not delay a timeout.
enum { LARGEST_BLOCK = 128 };
static const double BLOCK_PERIOD = 1e-3; // seconds

// With no bound and no limit, the search gives up after so many seconds. What a script's function
// costs cannot be estimated, so here the clock has to decide.
static const double ENDURANCE = 10;

typedef struct {
  ps_search *search;
  const ps_problem *problem;
  ps_cursor cursor;
  ps_gate *gate;
  ps_prime_map primes;
  double *f;

  ps_cell *cell;
  ps_coordinate *next; // the first point of the cell that has not been put in a block
  uint64_t *more;      // for a prime unknown, the primes after next's in its word of 64 numbers
  bool has_next;
  ps_coordinate *block; // points
  ps_coordinate *done;  // the last point of the cell that has been dealt with
  bool has_done;
  size_t block_size;

  double points, sifted; // in all, and so far
  double give_up;        // by ps_seconds
  int64_t next_look;     // the solutions at which to ask whether the first are known
  bool has_ended;
} sweep;

static double members_of(ps_domain domain, ps_side side) {
  double span = (double)ps_side_span(side);
  return domain == PS_PRIMES ? ps_max(1, span / log((double)side.hi.integer + 1)) : span + 1;
}

double ps_count_points(const ps_problem *problem) {
  double points = 1;
  for (const ps_range *r = problem->ranges; r < problem->ranges + problem->unknown_count; r++)
    points *= members_of(r->domain, ps_discrete_side(r->first, r->last));
  return points;
}

static double points_in(const ps_problem *problem, const ps_list *cells) {
  double sum = 0;
  for (size_t k = 0; k < cells->count; k++) {
    const ps_cell *cell = ps_list_at(cells, k);
    double points = 1;
    for (int i = 0; i < problem->unknown_count; i++)
      points *= members_of(problem->ranges[i].domain, cell->side[i]);
    sum += points;
  }
  return sum;
}

static void rewind_unknown(sweep *s, int i) {
  int64_t x = s->next[i].integer = s->cell->side[i].lo.integer;
  if (s->problem->ranges[i].domain == PS_PRIMES)
    s->more[i] = ps_primes_in_word(&s->primes, x / 64, (UINT64_MAX - 1) << x % 64);
}

// Steps on like an odometer.
static void advance(sweep *s) {
  for (int i = s->problem->unknown_count - 1; i >= 0; i--) {
    int64_t *x = &s->next[i].integer, word = *x / 64;
    if (*x >= s->cell->side[i].hi.integer) {
      rewind_unknown(s, i);
      continue;
    }
    if (s->problem->ranges[i].domain != PS_PRIMES) {
      ++*x;
      return;
    }
    while (s->more[i] == 0) s->more[i] = ps_primes_in_word(&s->primes, ++word, UINT64_MAX);
    *x = 64 * word + __builtin_ctzll(s->more[i]);
    s->more[i] &= s->more[i] - 1;
    return;
  }
  s->has_next = false;
}

static size_t fill_block(sweep *s) {
  size_t count = 0, n = (size_t)s->problem->unknown_count;
  for (; s->has_next && count < s->block_size; count++) {
    for (size_t i = 0; i < n; i++) s->block[count * n + i] = s->next[i];
    advance(s);
  }
  return count;
}

static ps_status meter(void *context, double nanoseconds, bool is_evaluation) {
  ps_search *search = context;
  (void)nanoseconds;
  if (search->stats.evaluations < search->options.max_evaluations) {
    search->stats.evaluations += is_evaluation;
    return PS_OK;
  }
  ps_search_end(search, PS_MAX_EVALUATIONS);
  return PS_INTERRUPTED;
}

static ps_status judge(sweep *s, const ps_coordinate *x) {
  ps_judgement judgement;
  PS_TRY(ps_gate_point(s->gate, x, &judgement));
  if (judgement.ruling >= PS_PLAUSIBLE) return ps_search_add(s->search, x, &judgement.evidence);
  return judgement.ruling == PS_REFUTED ? PS_OK
                                        : ps_add_point(s->problem, x, &s->search->unsettled);
}

static bool should_pause(const sweep *s) {
  return ps_search_is_over(s->search) || s->has_ended || s->search->found >= s->next_look;
}

// *at counts the points that have been dealt with.
static ps_status try_block(sweep *s, size_t count, size_t *at) {
  const ps_callback *callback = s->problem->callback;
  ps_search *search = s->search;
  size_t n = (size_t)s->problem->unknown_count;
  while (*at < count && !should_pause(s)) {
    PS_TRY(meter(search, 0, false));
    uint64_t allowed = (uint64_t)(search->options.max_evaluations - search->stats.evaluations);
    size_t asked = count - *at < allowed ? count - *at : (size_t)allowed, passed;
    ps_status status = callback->sift(callback->context, s->block + *at * n, asked, s->f, &passed);
    // A call that was interrupted may have caught that, and given a false value.
    if (status != PS_OK && ps_search_is_over(search)) return status;
    search->stats.evaluations += (int64_t)passed;
    *at += passed;
    PS_TRY(status);
    if (passed == asked) continue;
    PS_TRY(judge(s, s->block + *at * n));
    ++*at;
  }
  return PS_OK;
}

static ps_status sweep_cell(sweep *s) {
  size_t n = (size_t)s->problem->unknown_count;
  for (int i = 0; i < (int)n; i++) rewind_unknown(s, i);
  s->has_next = true;
  for (double then = ps_seconds(); s->has_next && !should_pause(s);) {
    size_t count = fill_block(s), at = 0;
    ps_status status = try_block(s, count, &at);
    if (at > 0) memcpy(s->done, s->block + (at - 1) * n, n * sizeof *s->done);
    s->has_done |= at > 0;
    s->sifted += (double)at;
    PS_TRY(status);
    PS_TRY(ps_search_poll(s->search, ps_min(s->sifted / s->points, 0.999)));
    double now = ps_seconds();
    if (now - then > BLOCK_PERIOD)
      s->block_size = s->block_size / 4 + 1;
    else if (2 * s->block_size <= LARGEST_BLOCK)
      s->block_size *= 2;
    s->has_ended = now > s->give_up;
    if (s->search->save != NULL && now >= s->search->next_save) break;
    then = now;
  }
  return PS_OK;
}

static ps_status look_for_first(sweep *s) {
  bool has_first;
  PS_TRY(ps_search_has_first(s->search, &has_first));
  s->has_ended |= has_first;
  return PS_OK;
}

// Sweeps the cell on top, and puts back what remains of it.
static ps_status step(sweep *s) {
  ps_search *search = s->search;
  memcpy(s->cell, ps_list_top(&search->left), search->left.record_size);
  search->left.count--;
  s->has_done = false;
  ps_status status = sweep_cell(s);
  PS_TRY(s->has_done ? ps_add_cells_after(s->problem, s->cell, s->done, &search->left)
                     : ps_list_push(&search->left, s->cell));
  PS_TRY(status);
  if (search->save != NULL && ps_seconds() >= search->next_save)
    PS_TRY(search->save(search, &(ps_snapshot){0}));
  if (search->found < s->next_look) return PS_OK;
  // Each look sorts, so they become rarer; but one is due just when there may be enough.
  s->next_look = search->found + search->found / 8 + 1;
  if (search->found < search->options.first && s->next_look > search->options.first)
    s->next_look = search->options.first;
  return look_for_first(s);
}

static ps_status sweep_down_to(sweep *s, size_t height) {
  while (s->search->left.count > height && !ps_search_is_over(s->search) && !s->has_ended)
    PS_TRY(step(s));
  return PS_OK;
}

// The least solutions can be reached in order if only the first unknown is open, and only above.
static bool has_order(const ps_problem *problem) {
  for (int i = 0; i < problem->unknown_count; i++)
    if (isinf(problem->ranges[i].lo) || (i > 0 && isinf(problem->ranges[i].hi))) return false;
  return true;
}

// The values within `radius` of each unknown's least in size. The end of an open side stands for
// all that lies beyond, and stays outside.
static void set_window(const ps_problem *problem, ps_int128 radius, int unknowns, ps_side *window) {
  for (int i = 0; i < problem->unknown_count; i++) {
    const ps_range *range = &problem->ranges[i];
    int64_t first = range->first + !!isinf(range->lo), last = range->last - !!isinf(range->hi);
    ps_int128 centre = first > 0 ? first : last < 0 ? last : 0;
    if (i < unknowns && centre - radius > first) first = (int64_t)(centre - radius);
    if (i < unknowns && centre + radius < last) last = (int64_t)(centre + radius);
    window[i] = ps_discrete_side(first, last);
  }
}

static ps_status sweep_outward(sweep *s, ps_list *inside) {
  ps_list *left = &s->search->left;
  int unknowns =
      s->search->options.first > 0 && has_order(s->problem) ? 1 : s->problem->unknown_count;
  for (int bits = 0; bits <= 64 && left->count > 0; bits++) {
    if (ps_search_is_over(s->search) || s->has_ended) break;
    set_window(s->problem, (ps_int128)1 << bits, unknowns, s->cell->side);
    PS_TRY(ps_take_out(s->problem, s->cell->side, left, inside));
    size_t height = left->count;
    PS_TRY(ps_list_move(left, inside));
    PS_TRY(sweep_down_to(s, height));
    PS_TRY(look_for_first(s));
  }
  return PS_OK;
}

static ps_status run(sweep *s) {
  ps_search *search = s->search;
  bool is_bounded = ps_is_bounded(s->problem);
  s->points = points_in(s->problem, &search->region);
  s->sifted = ps_max(0, s->points - points_in(s->problem, &search->left));
  s->give_up = is_bounded || ps_search_is_limited(search) ? INFINITY : ps_seconds() + ENDURANCE;
  s->next_look = search->options.first > 0 ? 1 : INT64_MAX;
  PS_TRY(ps_search_poll(search, s->sifted / s->points));
  if (is_bounded && search->options.first == 0) return sweep_down_to(s, 0);
  PS_TRY(look_for_first(s));
  ps_list inside = ps_empty_list(search->left.record_size);
  ps_status status = sweep_outward(s, &inside);
  ps_list_free(&inside);
  return status;
}

ps_status ps_solve_pointwise(ps_search *search) {
  const ps_problem *problem = search->problem;
  size_t n = (size_t)problem->unknown_count;
  sweep *s = PS_NEW(sweep, 1);
  if (s == NULL) return PS_NO_MEMORY;
  s->search = search, s->problem = problem, s->block_size = 1;
  ps_cursor_open(&s->cursor, problem->primes, search->options.watch);
  s->gate = ps_gate_new(problem, &s->cursor, search->options.watch, (ps_meter){meter, search});
  s->cell = ps_allocate(1, ps_cell_size(problem));
  s->next = PS_NEW(ps_coordinate, (LARGEST_BLOCK + 2) * n);
  s->more = PS_NEW(uint64_t, n);
  s->f = PS_NEW(double, (size_t)problem->callback->equation_count);
  ps_status status = PS_NO_MEMORY;
  if (s->gate != NULL && s->cell != NULL && s->next != NULL && s->more != NULL && s->f != NULL) {
    s->done = s->next + n, s->block = s->done + n;
    status = run(s);
  }
  ps_gate_free(s->gate);
  ps_cursor_close(&s->cursor);
  ps_prime_map_free(&s->primes);
  free(s->cell);
  free(s->next);
  free(s->more);
  free(s->f);
  free(s);
  bool met_limit = search->outcome == PS_TIMEOUT || search->outcome == PS_MAX_EVALUATIONS;
  return status == PS_INTERRUPTED && met_limit ? PS_OK : status;
}
