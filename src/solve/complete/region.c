#include "solve/complete/region.h"

#include "primes/sieve.h"

// A shard takes one slice from each quarter, back and forth, which evens out a steady trend.
enum { SLICES_PER_SHARD = 4 };
enum { FIRST_CUBES = 48 }; // enough for a paving to follow a curve, and cheap if it fails
enum { FINE_CUT = 8 };     // values to a slice, from which on slices are of like size

static ps_side whole_side(const ps_problem *problem, int i) {
  ps_range range = problem->ranges[i];
  if (!problem->is_real[i]) return ps_discrete_side(range.first, range.last);
  double margin = ps_is_continuous(problem, i) ? 2 * DBL_EPSILON : 0;
  if (isfinite(range.lo)) range.lo = ps_max(range.lo - fabs(range.lo) * margin, -DBL_MAX);
  if (isfinite(range.hi)) range.hi = ps_min(range.hi + fabs(range.hi) * margin, DBL_MAX);
  return ps_real_side((ps_interval){range.lo, range.hi});
}

// The search branches on narrow discrete unknowns first, so cutting one of them costs least.
static int unknown_to_cut(const ps_problem *problem, const ps_cell *cell, int64_t slices) {
  int best = -1;
  double best_merit = 0;
  for (int i = 0; i < problem->unknown_count; i++) {
    if (isinf(problem->ranges[i].lo) || isinf(problem->ranges[i].hi)) continue;
    double merit = ps_is_continuous(problem, i) ? 0.5 : 0;
    if (!problem->is_real[i]) {
      double span = (double)ps_side_span(cell->side[i]);
      merit = span >= FINE_CUT * (double)slices ? 0x1p70 + 0x1p100 / span : span;
    }
    if (merit > best_merit) best = i, best_merit = merit;
  }
  return best;
}

// Keeps one part of a side cut at `fraction`. False if that part is empty.
static bool cut(const ps_range *range, ps_side *side, double fraction, bool keep_lower) {
  if (range->domain == PS_REALS) { // off any round number, where roots like to be
    fraction *= 0.99731415926535;
    ps_interval x = ps_side_range(*side, true);
    double at = ps_between(x, fraction);
    *side = ps_real_side(keep_lower ? (ps_interval){x.lo, at} : (ps_interval){at, x.hi});
    return true;
  }
  int64_t at = ps_side_at(*side, (uint64_t)(fraction * (double)ps_side_span(*side)));
  bool primes = range->domain == PS_PRIMES;
  if (keep_lower)
    side->hi.integer = primes ? ps_previous_prime(at) : at;
  else
    side->lo.integer = primes ? ps_next_prime(at + 1) : at + 1;
  return side->lo.integer <= side->hi.integer;
}

// Narrows the cell to slice number `slice` of `slices`.
static bool cut_slice(const ps_problem *problem, ps_cell *cell, int64_t slice, int64_t slices) {
  while (slices > 1) {
    int i = unknown_to_cut(problem, cell, slices);
    if (i < 0) return slice == 0;
    int64_t lower = slices / 2;
    if (!cut(&problem->ranges[i], &cell->side[i], (double)lower / (double)slices, slice < lower))
      return false;
    slices = slice < lower ? lower : slices - lower;
    if (slice >= lower) slice -= lower;
  }
  return true;
}

ps_status ps_add_cell(const ps_problem *problem, const ps_side *side, ps_list *cells) {
  PS_TRY(ps_list_push(cells, NULL));
  ps_cell *cell = ps_list_top(cells);
  *cell = (ps_cell){.paving_bar = INFINITY, .cubes = FIRST_CUBES};
  for (int i = 0; i < problem->unknown_count; i++)
    cell->side[i] = side != NULL ? side[i] : whole_side(problem, i);
  return PS_OK;
}

ps_status ps_add_point(const ps_problem *problem, const ps_coordinate *x, ps_list *cells) {
  PS_TRY(ps_add_cell(problem, NULL, cells));
  ps_cell *cell = ps_list_top(cells);
  for (int i = 0; i < problem->unknown_count; i++) cell->side[i] = (ps_side){x[i], x[i]};
  return PS_OK;
}

ps_status ps_add_cells_after(const ps_problem *problem, const ps_cell *cell, const ps_coordinate *x,
                             ps_list *cells) {
  for (int i = 0; i < problem->unknown_count; i++) {
    ps_side side = cell->side[i];
    const ps_range *range = &problem->ranges[i];
    bool at_open_end = x[i].integer == range->last && isinf(range->hi);
    if (x[i].integer < side.hi.integer || at_open_end) {
      PS_TRY(ps_add_cell(problem, cell->side, cells));
      ps_side *rest = ((ps_cell *)ps_list_top(cells))->side;
      for (int j = 0; j < i; j++) rest[j] = (ps_side){x[j], x[j]};
      int64_t next = x[i].integer + !at_open_end;
      if (next > side.lo.integer)
        rest[i].lo.integer = range->domain == PS_PRIMES ? ps_next_prime(next) : next;
    }
    if (x[i].integer < side.lo.integer || x[i].integer > side.hi.integer) break;
  }
  return PS_OK;
}

// False if they have nothing in common. The window's ends need not be primes.
static bool overlap(ps_domain domain, ps_side side, ps_side window, ps_side *common) {
  if (domain == PS_REALS) {
    ps_interval x = ps_meet(ps_side_range(side, true), ps_side_range(window, true));
    *common = ps_real_side(x);
    return side.lo.real < side.hi.real && window.lo.real < window.hi.real ? x.lo < x.hi
                                                                          : x.lo <= x.hi;
  }
  *common = side;
  if (window.lo.integer > side.hi.integer || window.hi.integer < side.lo.integer) return false;
  if (window.lo.integer > side.lo.integer)
    common->lo.integer = domain == PS_PRIMES ? ps_next_prime(window.lo.integer) : window.lo.integer;
  if (window.hi.integer < side.hi.integer)
    common->hi.integer =
        domain == PS_PRIMES ? ps_previous_prime(window.hi.integer) : window.hi.integer;
  return common->lo.integer <= common->hi.integer;
}

static bool meets_window(const ps_problem *problem, const ps_cell *cell, const ps_side *window) {
  ps_side common;
  for (int i = 0; i < problem->unknown_count; i++)
    if (!overlap(problem->ranges[i].domain, cell->side[i], window[i], &common)) return false;
  return true;
}

ps_status ps_add_within(const ps_problem *problem, const ps_side *window, const ps_list *cells,
                        ps_list *inside) {
  for (size_t k = 0; k < cells->count; k++) {
    const ps_cell *cell = ps_list_at(cells, k);
    if (!meets_window(problem, cell, window)) continue;
    PS_TRY(ps_list_push(inside, cell));
    ps_side *side = ((ps_cell *)ps_list_top(inside))->side;
    for (int i = 0; i < problem->unknown_count; i++)
      overlap(problem->ranges[i].domain, cell->side[i], window[i], &side[i]);
  }
  return PS_OK;
}

bool ps_cell_holds(const ps_problem *problem, const ps_cell *cell, const ps_coordinate *x) {
  for (int i = 0; i < problem->unknown_count; i++) {
    ps_side side = cell->side[i];
    if (problem->is_real[i] ? x[i].real < side.lo.real || x[i].real > side.hi.real
                            : x[i].integer < side.lo.integer || x[i].integer > side.hi.integer)
      return false;
  }
  return true;
}

// Narrows side i of the cell to `common`, and adds what that cuts off to `outside`.
static ps_status trim(ps_domain domain, ps_cell *cell, int i, ps_side common, ps_list *outside) {
  ps_side side = cell->side[i], below = {side.lo, common.lo}, above = {common.hi, side.hi};
  bool real = domain == PS_REALS, primes = domain == PS_PRIMES;
  if (real ? common.hi.real < side.hi.real : common.hi.integer < side.hi.integer) {
    if (!real)
      above.lo.integer = primes ? ps_next_prime(above.lo.integer + 1) : above.lo.integer + 1;
    cell->side[i] = above;
    PS_TRY(ps_list_push(outside, cell));
  }
  if (real ? side.lo.real < common.lo.real : side.lo.integer < common.lo.integer) {
    if (!real)
      below.hi.integer = primes ? ps_previous_prime(below.hi.integer - 1) : below.hi.integer - 1;
    cell->side[i] = below;
    PS_TRY(ps_list_push(outside, cell));
  }
  cell->side[i] = common;
  return PS_OK;
}

static ps_status divide(const ps_problem *problem, const ps_side *window, const ps_cell *cell,
                        ps_list *outside, ps_list *inside) {
  if (!meets_window(problem, cell, window)) return ps_list_push(outside, cell);
  PS_TRY(ps_list_push(inside, cell));
  ps_cell *core = ps_list_top(inside);
  for (int i = 0; i < problem->unknown_count; i++) {
    ps_side common;
    overlap(problem->ranges[i].domain, core->side[i], window[i], &common);
    PS_TRY(trim(problem->ranges[i].domain, core, i, common, outside));
  }
  return PS_OK;
}

ps_status ps_take_out(const ps_problem *problem, const ps_side *window, ps_list *cells,
                      ps_list *inside) {
  ps_list outside = ps_empty_list(cells->record_size);
  ps_status status = PS_OK;
  for (size_t k = 0; k < cells->count && status == PS_OK; k++)
    status = divide(problem, window, ps_list_at(cells, k), &outside, inside);
  ps_list_free(status == PS_OK ? cells : &outside);
  if (status == PS_OK) *cells = outside;
  return status;
}

ps_status ps_region_cells(const ps_problem *problem, int64_t shard, int64_t shards,
                          ps_list *cells) {
  int rounds = shards > 1 && shards <= INT64_MAX / SLICES_PER_SHARD ? SLICES_PER_SHARD : 1;
  for (int round = rounds - 1; round >= 0; round--) {
    PS_TRY(ps_add_cell(problem, NULL, cells));
    ps_cell *cell = ps_list_top(cells);
    int64_t slice = round * shards + (round % 2 == 0 ? shard : shards - 1 - shard);
    if (!cut_slice(problem, cell, slice, rounds * shards)) cells->count--;
  }
  for (size_t i = 0; i < cells->count; i++)
    ((ps_cell *)ps_list_at(cells, i))->share = 1 / (double)cells->count;
  return PS_OK;
}
