// The window starts at the least point that is left. It fixes the unknowns before one of them,
// takes a slab of that one, and leaves the later ones whole. The slab widens while it is cheap, and
// narrows when it is dear or has no bound; after a single value comes a slab of the next unknown.
#include "solve/unbounded/first.h"

#include "solve/complete/merge.h"
#include "solve/complete/region.h"
#include "solve/result.h"

// In nanoseconds. A slab may cost as much as all before it, or else LEAST_SLAB. After the last
// wanted solution, LAST_LOOK is spent on showing that there are no more.
#define LEAST_SLAB 4e6
#define LAST_LOOK 2e7
#define LEAST_PROOF 1e8
// Of a slab's width. The cost may rise faster than that, so it grows by the root of what is spare.
#define LEAST_GROWTH 1.5
#define MOST_GROWTH 16
#define SHRINKING 4

typedef struct {
  ps_parts *parts;
  ps_cell *least; // its lower corner
  int level;      // the unknown whose slab is taken
  double width;
} cursor;

// The first unknown in which the lower corners differ, or their number.
static int first_difference(const ps_problem *problem, const ps_side *a, const ps_side *b) {
  int i = 0;
  while (i < problem->unknown_count && a[i].lo.integer == b[i].lo.integer) i++;
  return i;
}

static void find_least(cursor *c) {
  const ps_problem *problem = c->parts->problem;
  const ps_list *left = &c->parts->search->left;
  const ps_cell *least = ps_list_at(left, 0);
  for (size_t k = 1; k < left->count; k++) {
    const ps_cell *cell = ps_list_at(left, k);
    int i = first_difference(problem, cell->side, least->side);
    if (i < problem->unknown_count && cell->side[i].lo.integer < least->side[i].lo.integer)
      least = cell;
  }
  int moved = first_difference(problem, least->side, c->least->side);
  if (moved < c->level) c->level = moved, c->width = 1;
  memcpy(c->least, least, left->record_size);
}

static bool has_enough(const cursor *c) {
  const ps_search *search = c->parts->search;
  int64_t count = 0;
  for (size_t k = 0; search->found >= search->options.first && k < search->solution_count; k++) {
    const ps_coordinate *x = ps_search_solution(search, k);
    int i = 0, n = search->problem->unknown_count;
    while (i < n - 1 && x[i].integer == c->least->side[i].lo.integer) i++;
    count += x[i].integer < c->least->side[i].lo.integer && !ps_search_is_refused(search, k);
  }
  return count >= search->options.first;
}

// False if the slab would start at infinity.
static bool set_window(const cursor *c) {
  ps_parts *parts = c->parts;
  for (int i = 0; i < parts->problem->unknown_count; i++) {
    const ps_range *range = &parts->problem->ranges[i];
    int64_t lo = c->least->side[i].lo.integer, last = range->last - (range->hi == INFINITY);
    ps_int128 hi = lo + (ps_int128)(i == c->level ? c->width - 1 : 0);
    parts->window[i] = i > c->level ? ps_discrete_side(range->first, range->last)
                                    : ps_discrete_side(lo, hi < last ? (int64_t)hi : last);
    if (i <= c->level && (lo > last || (lo == range->first && isinf(range->lo)))) return false;
  }
  return true;
}

static ps_status search_slab(cursor *c, double budget) {
  ps_parts *parts = c->parts;
  ps_search *search = parts->search;
  double before = parts->work;
  bool finished = false;
  PS_TRY(ps_take_out(parts->problem, parts->window, &search->left, &parts->taken));
  ps_status status = ps_parts_bound(parts, &parts->taken, ps_max(budget, LEAST_PROOF));
  if (status == PS_OK && !ps_parts_any_open(parts, &parts->taken))
    status = ps_parts_search(parts, budget, &finished);
  PS_TRY(ps_list_move(&search->left, &parts->taken));
  PS_TRY(status);
  if (finished) {
    double growth = ps_clamp(sqrt(budget / (1 + parts->work - before)), LEAST_GROWTH, MOST_GROWTH);
    c->width = ps_min(ceil(c->width * growth), 0x1p64);
  } else if (c->width > 1) {
    c->width = ceil(c->width / SHRINKING);
  } else if (c->level + 1 < parts->problem->unknown_count) {
    c->level++;
  }
  return ps_merge_exactly(parts->problem, &search->left, search->options.watch);
}

ps_status ps_search_in_order(ps_parts *parts, bool *stuck) {
  ps_search *search = parts->search;
  const ps_search_options *options = &search->options;
  cursor c = {parts, parts->cell, .width = 1};
  bool gives_up = !ps_has_limit(options) && ps_parts_any_open(parts, &search->left), has;
  double started = parts->work, last_look = INFINITY;
  *stuck = false;
  while (search->left.count > 0 && !ps_search_is_over(search)) {
    find_least(&c);
    if (last_look == INFINITY && has_enough(&c)) {
      last_look = parts->work + LAST_LOOK;
      search->options.threads = 1; // so that the status does not depend on their timing
    }
    if (last_look < INFINITY && (search->found > options->first || parts->work > last_look)) break;
    // A later unknown without a bound may never end, so it gets only half of the patience.
    double endurance = gives_up ? PS_OPEN_ENDURANCE / (c.level > 0 ? 2 : 1) : INFINITY;
    if (!set_window(&c) || (parts->work > endurance && last_look == INFINITY)) {
      *stuck = last_look == INFINITY;
      break;
    }
    parts->endurance = last_look < INFINITY ? last_look : endurance;
    double budget = ps_min(ps_max(LEAST_SLAB, parts->work - started), endurance - parts->work);
    PS_TRY(search_slab(&c, last_look < INFINITY ? LEAST_SLAB : ps_max(budget, LEAST_SLAB)));
    if (options->on_solution != NULL) PS_TRY(ps_search_has_first(search, &has));
  }
  return PS_OK;
}
