#include "solve/complete/merge.h"

#include <string.h>

#include "base/memory.h"
#include "primes/sieve.h"
#include "solve/order.h"

// As shares of the box: the largest gap that is bridged, and the thickness that every side counts
// for when volumes are compared.
#define MAX_GAP (1.0 / 128)
#define PADDING (1.0 / 256)
enum { MAX_NEIGHBOURS = 2000 }; // that one cell is compared with in one sweep
enum {
  MOST_SWEPT = 20000,
  RUN_AXES = 4
};                          // of an exact merging: cells, and sorts if there are more
#define EXACT_PAIRS 2e6     // to a sweep: exact merging only tidies, and comes after any timeout
enum { PRIME_REACH = 800 }; // half of the widest gap between primes below 2^63, and a little

typedef struct {
  double start, end, gap; // along the sweep, with the gap that the cell can bridge
  ps_cell *cell;          // NULL once it is merged into another
  size_t side_bytes;
} item;

typedef struct {
  const ps_problem *problem;
  double limit; // on the size of a hull; 0 for exact merging
} rule;

static double share_of(const ps_problem *problem, int i, ps_interval x) {
  ps_range range = problem->ranges[i];
  return (0.5 * x.hi - 0.5 * x.lo) / ps_max(0.5 * range.hi - 0.5 * range.lo, DBL_MIN);
}

// Contraction leaves gaps between neighbours, about as large as they are.
static double gap_of(const rule *r, const ps_cell *cell) {
  double size = 0;
  for (int i = 0; r->limit > 0 && i < r->problem->unknown_count; i++)
    if (r->problem->is_real[i])
      size = ps_max(size, share_of(r->problem, i, ps_side_range(cell->side[i], true)));
  return ps_min(2 * size, MAX_GAP);
}

static ps_interval reach_of(const rule *r, const item *it, int i) {
  ps_range range = r->problem->ranges[i];
  ps_interval x = ps_side_range(it->cell->side[i], range.domain == PS_REALS);
  double gap = 0x1p-46 * ps_magnitude(x);
  if (it->gap > 0) gap += it->gap * range.hi - it->gap * range.lo;
  if (range.domain != PS_REALS)
    gap = r->limit > 0 ? 0 : range.domain == PS_PRIMES ? PRIME_REACH : 1;
  return (ps_interval){x.lo - gap, x.hi + gap};
}

static bool is_less(bool is_real, ps_coordinate a, ps_coordinate b) {
  return is_real ? a.real < b.real : a.integer < b.integer;
}

// Is there a member of the domain past `a` and before `b`?
static bool leaves_room(ps_domain domain, ps_side a, ps_side b) {
  if (!is_less(domain == PS_REALS, a.hi, b.lo)) return false;
  if (domain == PS_REALS) return true;
  return (domain == PS_PRIMES ? ps_next_prime(a.hi.integer + 1) : a.hi.integer + 1) < b.lo.integer;
}

static bool hull_adds_nothing(const ps_problem *problem, const ps_side *a, const ps_side *b) {
  int differing = 0, last = 0;
  bool a_exceeds = false, b_exceeds = false;
  for (int i = 0; i < problem->unknown_count; i++) {
    bool real = problem->is_real[i];
    bool by_a = is_less(real, a[i].lo, b[i].lo) || is_less(real, b[i].hi, a[i].hi);
    bool by_b = is_less(real, b[i].lo, a[i].lo) || is_less(real, a[i].hi, b[i].hi);
    if (by_a || by_b) differing++, last = i;
    a_exceeds |= by_a, b_exceeds |= by_b;
  }
  if (!a_exceeds || !b_exceeds) return true;
  ps_domain domain = problem->ranges[last].domain;
  return differing == 1 && !leaves_room(domain, a[last], b[last]) &&
         !leaves_room(domain, b[last], a[last]);
}

static bool hull_adds_little(const rule *r, const item *a, const item *b) {
  double size = 0, a_part = 1, b_part = 1; // the hull's size, and parts of its volume
  for (int i = 0; i < r->problem->unknown_count; i++) {
    ps_side x = a->cell->side[i], y = b->cell->side[i];
    if (!r->problem->is_real[i]) {
      if (x.lo.integer != y.lo.integer || x.hi.integer != y.hi.integer) return false;
      continue;
    }
    if (ps_is_empty(ps_meet(reach_of(r, a, i), reach_of(r, b, i)))) return false;
    ps_interval first = ps_side_range(x, true), second = ps_side_range(y, true);
    double hull = share_of(r->problem, i, ps_hull(first, second)) + PADDING;
    size = ps_max(size, hull - PADDING);
    a_part *= (share_of(r->problem, i, first) + PADDING) / hull;
    b_part *= (share_of(r->problem, i, second) + PADDING) / hull;
  }
  return size <= r->limit || a_part + b_part >= 1;
}

static void measure(const rule *r, item *it, int axis) {
  it->gap = gap_of(r, it->cell);
  ps_interval reach = reach_of(r, it, axis);
  it->start = reach.lo, it->end = reach.hi;
}

static void absorb(const ps_problem *problem, ps_side *a, const ps_side *b) {
  for (int i = 0; i < problem->unknown_count; i++) {
    if (is_less(problem->is_real[i], b[i].lo, a[i].lo)) a[i].lo = b[i].lo;
    if (is_less(problem->is_real[i], a[i].hi, b[i].hi)) a[i].hi = b[i].hi;
  }
}

static int by_start(const void *left, const void *right) {
  const item *a = left, *b = right;
  if (a->start != b->start) return a->start < b->start ? -1 : 1;
  return memcmp(a->cell->side, b->cell->side, a->side_bytes);
}

// Sweeps along one axis, and leaves the cells that remain at the front of `items`.
static ps_status sweep(const rule *r, item *items, size_t *count, int axis, const ps_watch *watch) {
  for (size_t i = 0; i < *count; i++) measure(r, &items[i], axis);
  qsort(items, *count, sizeof *items, by_start);
  size_t kept = 0;
  double neighbours =
      r->limit > 0 ? MAX_NEIGHBOURS : ps_clamp(EXACT_PAIRS / (double)*count, 2, MAX_NEIGHBOURS);
  for (item *a = items, *end = items + *count; a < end; a++) {
    if (a->cell == NULL) continue;
    int misses = 0;
    for (item *b = a + 1; b < end && b->start <= a->end && misses < neighbours; b++) {
      bool merges = b->cell != NULL &&
                    (r->limit > 0 ? hull_adds_little(r, a, b)
                                  : hull_adds_nothing(r->problem, a->cell->side, b->cell->side));
      misses += !merges;
      if (!merges) continue;
      absorb(r->problem, a->cell->side, b->cell->side);
      b->cell = NULL;
      measure(r, a, axis);
    }
    items[kept++] = *a;
    PS_TRY(ps_poll(watch));
  }
  *count = kept;
  return PS_OK;
}

// The axis along which the cells overlap least, so that a sweep compares fewest pairs.
static int clearest_axis(const ps_problem *problem, const item *items, size_t count) {
  int clearest = 0;
  double least = INFINITY;
  for (int i = 0; i < problem->unknown_count; i++) {
    ps_interval extent = PS_EMPTY;
    double widest = 0, step = !problem->is_real[i];
    for (size_t k = 0; k < count; k++) {
      ps_interval x = ps_side_range(items[k].cell->side[i], problem->is_real[i]);
      extent = ps_hull(extent, x);
      widest = ps_max(widest, ps_width(x));
    }
    double overlap = (widest + step) / (ps_width(extent) + step);
    if (overlap < least) least = overlap, clearest = i;
  }
  return clearest;
}

static ps_status merge(const rule *r, ps_list *cells, const ps_watch *watch) {
  size_t count = cells->count, before = 0;
  if (count < 2) return PS_OK;
  item *items = PS_NEW(item, count);
  if (items == NULL) return PS_NO_MEMORY;
  for (size_t i = 0; i < count; i++)
    items[i] =
        (item){.cell = ps_list_at(cells, i), .side_bytes = cells->record_size - sizeof(ps_cell)};

  ps_status status = PS_OK;
  while (status == PS_OK && count != before) {
    before = count;
    status = sweep(r, items, &count, clearest_axis(r->problem, items, count), watch);
  }
  ps_list merged = ps_empty_list(cells->record_size);
  for (size_t i = 0; status == PS_OK && i < count; i++)
    status = ps_list_push(&merged, items[i].cell);
  free(items);
  ps_list_free(cells);
  *cells = merged;
  return status;
}

// Joins the discrete cells that follow one another along an axis, and are equal along the others.
// `rows` is scratch: the sides of each cell, with that of the axis last.
static ps_status join_runs(const ps_problem *problem, ps_list *cells, int axis, ps_side *rows,
                           const ps_problem *of_ends, const ps_watch *watch) {
  size_t n = (size_t)problem->unknown_count, count = cells->count;
  for (size_t k = 0; k < count; k++) {
    const ps_side *side = ((const ps_cell *)ps_list_at(cells, k))->side;
    for (size_t i = 0; i < n; i++) rows[k * n + i] = side[((size_t)axis + 1 + i) % n];
  }
  PS_TRY(ps_sort_rows(of_ends, (ps_coordinate *)rows, count, 2 * n, NULL, watch));
  cells->count = 0;
  for (size_t k = 0, next; k < count; k = next) {
    ps_side *row = rows + k * n, *run = row + n - 1;
    for (next = k + 1; next < count && memcmp(row, rows + next * n, (n - 1) * sizeof *row) == 0;
         next++) {
      ps_side other = rows[next * n + n - 1];
      if (leaves_room(problem->ranges[axis].domain, *run, other)) break;
      if (other.hi.integer > run->hi.integer) run->hi = other.hi;
    }
    ps_side *side = ((ps_cell *)ps_list_at(cells, cells->count++))->side;
    for (size_t i = 0; i < n; i++) side[((size_t)axis + 1 + i) % n] = row[i];
  }
  return PS_OK;
}

static ps_status join_all_runs(const ps_problem *problem, ps_list *cells, const ps_watch *watch) {
  int n = problem->unknown_count;
  ps_side *rows = PS_NEW(ps_side, cells->count * (size_t)n);
  bool *is_real = PS_NEW(bool, 2 * (size_t)n);
  ps_problem of_ends = {.unknown_count = 2 * n, .is_real = is_real};
  ps_status status = rows != NULL && is_real != NULL ? PS_OK : PS_NO_MEMORY;
  for (int axis = n - 1; axis >= 0 && axis >= n - RUN_AXES && status == PS_OK; axis--)
    status = join_runs(problem, cells, axis, rows, &of_ends, watch);
  free(rows);
  free(is_real);
  return status;
}

ps_status ps_merge_exactly(const ps_problem *problem, ps_list *cells, const ps_watch *watch) {
  if (cells->count > MAX_NEIGHBOURS && ps_is_discrete(problem))
    PS_TRY(join_all_runs(problem, cells, watch));
  return cells->count > MOST_SWEPT ? PS_OK : merge(&(rule){problem, 0}, cells, watch);
}

ps_status ps_merge_loosely(const ps_problem *problem, ps_list *cells, double limit,
                           const ps_watch *watch) {
  return merge(&(rule){problem, limit}, cells, watch);
}
