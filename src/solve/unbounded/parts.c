#include "solve/unbounded/parts.h"

#include "base/memory.h"
#include "primes/sieve.h"
#include "solve/complete/complete.h"
#include "solve/complete/region.h"
#include "solve/unbounded/bounds.h"
#include "solve/unbounded/dominance.h"

// In nanoseconds. The charges keep the result of a search that gives up to a size that can be used:
// 500,000 solutions and 2,000 undecided boxes, or with real unknowns 20,000 and 200.
#define PART_COST 3e4
static const struct charges {
  double solution, undecided;
} DISCRETE_CHARGES = {2e4, 5e6}, REAL_CHARGES = {5e5, 5e7};

// Of a proved real bound's size: it keeps roots off the edge of the box that is searched, and the
// box off round numbers. A bound below NEGLIGIBLE is the rounding of 0.
#define MARGIN 0.137
#define NEGLIGIBLE 1e-100

ps_status ps_parts_init(ps_parts *parts, ps_search *search) {
  const ps_problem *problem = search->problem;
  size_t n = (size_t)problem->unknown_count;
  *parts = (ps_parts){search, problem, .endurance = INFINITY,
                      .taken = ps_empty_list(ps_cell_size(problem))};
  parts->window = PS_NEW(ps_side, n);
  parts->cell = ps_allocate(1, ps_cell_size(problem));
  parts->ranges = PS_NEW(ps_range, n);
  parts->box = PS_NEW(ps_interval, n);
  return parts->window && parts->cell && parts->ranges && parts->box ? PS_OK : PS_NO_MEMORY;
}

void ps_parts_free(ps_parts *parts) {
  ps_list_free(&parts->taken);
  void *arrays[] = {parts->window, parts->cell, parts->ranges, parts->box};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) free(arrays[k]);
}

ps_interval ps_parts_extent(const ps_parts *parts, const ps_cell *cell, int i) {
  const ps_range *range = &parts->problem->ranges[i];
  ps_interval extent = ps_side_range(cell->side[i], range->domain == PS_REALS);
  if (range->domain == PS_REALS) return extent;
  if (isinf(range->lo) && cell->side[i].lo.integer == range->first) extent.lo = -INFINITY;
  if (isinf(range->hi) && cell->side[i].hi.integer == range->last) extent.hi = INFINITY;
  return extent;
}

static bool is_open(const ps_parts *parts, const ps_cell *cell) {
  for (int i = 0; i < parts->problem->unknown_count; i++)
    if (ps_is_open(ps_parts_extent(parts, cell, i))) return true;
  return false;
}

bool ps_parts_any_open(const ps_parts *parts, const ps_list *cells) {
  for (size_t k = 0; k < cells->count; k++)
    if (is_open(parts, ps_list_at(cells, k))) return true;
  return false;
}

static int64_t clamped(double end, const ps_range *range) {
  int64_t whole = end >= 0x1p63 ? INT64_MAX : end <= -0x1p63 ? INT64_MIN : (int64_t)end;
  return whole < range->first ? range->first : whole > range->last ? range->last : whole;
}

// False if nothing is left of it. What lies past the 64-bit integers becomes their last.
static bool narrow_side(ps_side *side, const ps_range *range, ps_interval bound) {
  if (range->domain == PS_REALS) {
    double size = ps_is_open(bound) ? ps_min(fabs(bound.lo), fabs(bound.hi)) : ps_magnitude(bound);
    double margin = MARGIN * (size < NEGLIGIBLE || isinf(size) ? 1 : size);
    bound = (ps_interval){bound.lo - margin, bound.hi + margin};
    *side = ps_real_side(ps_meet(ps_side_range(*side, true), bound));
    return true;
  }
  int64_t first = clamped(bound.lo, range), last = clamped(bound.hi, range);
  if (range->domain == PS_PRIMES) first = ps_next_prime(first), last = ps_previous_prime(last);
  if (first > side->lo.integer) side->lo.integer = first;
  if (last < side->hi.integer) side->hi.integer = last;
  return side->lo.integer <= side->hi.integer;
}

static void remove_cell(ps_list *cells, size_t k) {
  memmove(ps_list_at(cells, k), ps_list_top(cells), cells->record_size);
  cells->count--;
}

static bool search_should_stop(void *context) {
  ps_parts *parts = context;
  if (parts->failure == PS_OK) parts->failure = ps_search_poll(parts->search, 0);
  return parts->failure != PS_OK || ps_search_is_over(parts->search);
}

ps_status ps_parts_bound(ps_parts *parts, ps_list *cells, double budget) {
  const ps_problem *problem = parts->problem;
  double end = parts->work + budget;
  for (size_t k = cells->count;
       k-- > 0 && parts->work < end && !ps_search_is_over(parts->search);) {
    ps_cell *cell = ps_list_at(cells, k);
    if (!is_open(parts, cell)) continue;
    for (int i = 0; i < problem->unknown_count; i++)
      parts->box[i] = ps_parts_extent(parts, cell, i);
    bool alive;
    ps_status status = ps_prove_bounds(problem, parts->box, &(ps_watch){search_should_stop, parts},
                                       end - parts->work, &parts->work, &alive);
    if (status != PS_OK) return status == PS_INTERRUPTED ? parts->failure : status;
    for (int i = 0; alive && i < problem->unknown_count; i++)
      alive = narrow_side(&cell->side[i], &problem->ranges[i], parts->box[i]);
    if (!alive) remove_cell(cells, k);
  }
  return PS_OK;
}

// The region's cells reach a little past the box, and those of a part will again.
static ps_range range_of(const ps_range *whole, ps_side side) {
  if (whole->domain == PS_REALS)
    return (ps_range){PS_REALS, ps_clamp(side.lo.real, whole->lo, whole->hi),
                      ps_clamp(side.hi.real, whole->lo, whole->hi), 0, 0};
  return (ps_range){whole->domain, (double)side.lo.integer, (double)side.hi.integer,
                    side.lo.integer, side.hi.integer};
}

static ps_status search_cell(ps_parts *parts, size_t k, double budget) {
  ps_search *search = parts->search;
  const ps_cell *cell = ps_list_at(&search->left, k);
  ps_problem part = *parts->problem;
  part.ranges = parts->ranges;
  for (int i = 0; i < part.unknown_count; i++)
    parts->ranges[i] = range_of(&parts->problem->ranges[i], cell->side[i]);
  size_t stored = search->solution_count, unsettled = search->unsettled.count;
  double work = 0;
  remove_cell(&search->left, k);
  search->part_ceiling = parts->endurance - parts->work;
  ps_status status = ps_solve_part(search, &part, budget, &work);
  struct charges charges = ps_is_discrete(&part) ? DISCRETE_CHARGES : REAL_CHARGES;
  if (search->options.first > 0) charges.solution = 0; // the user has set their number
  parts->work += PART_COST + work + charges.solution * (double)(search->solution_count - stored) +
                 charges.undecided * (double)(search->unsettled.count - unsettled);
  return status;
}

// The cells wait in `left`, where a checkpoint sees them, below what their searches leave.
ps_status ps_parts_search(ps_parts *parts, double budget, bool *finished) {
  ps_search *search = parts->search;
  size_t before = search->left.count;
  // A step that the endurance has cut short must not be repeated, or a count would be too high.
  double end = ps_min(parts->work + budget, parts->endurance);
  PS_TRY(ps_list_move(&search->left, &parts->taken));
  for (size_t k = search->left.count;
       k-- > before && parts->work < end && !ps_search_is_over(search);)
    PS_TRY(search_cell(parts, k, end - parts->work));
  *finished = search->left.count == before;
  return PS_OK;
}
