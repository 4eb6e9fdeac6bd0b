#include "solve/result.h"

#include "base/memory.h"
#include "solve/complete/merge.h"
#include "solve/complete/region.h"
#include "solve/order.h"

static bool precedes_cell(const ps_problem *problem, const ps_coordinate *x, const ps_cell *cell) {
  for (int i = 0; i < problem->unknown_count; i++)
    if (x[i].integer != cell->side[i].lo.integer) return x[i].integer < cell->side[i].lo.integer;
  return false;
}

// How many of the sorted rows precede all the cells.
static size_t count_before(const ps_problem *problem, const ps_coordinate *rows, size_t count,
                           const ps_list *cells) {
  size_t n = (size_t)problem->unknown_count;
  for (size_t k = 0; k < cells->count; k++)
    while (count > 0 && !precedes_cell(problem, rows + (count - 1) * n, ps_list_at(cells, k)))
      count--;
  return count;
}

// `rows` has room for all the solutions.
static ps_status announce_least(ps_search *search, ps_coordinate *rows, bool *has) {
  const ps_search_options *options = &search->options;
  size_t n = (size_t)search->problem->unknown_count, count = 0;
  for (size_t i = 0; i < search->solution_count; i++)
    if (!ps_search_is_refused(search, i))
      memcpy(rows + n * count++, ps_search_solution(search, i), n * sizeof *rows);
  PS_TRY(ps_sort_rows(search->problem, rows, count, n, NULL, options->watch));
  count = count_before(search->problem, rows, count, &search->left);
  count = count_before(search->problem, rows, count, &search->unsettled);
  *has = (int64_t)count >= options->first;
  if (*has) count = (size_t)options->first;
  while (search->announced < (int64_t)count && search->outcome != PS_STOPPED) {
    const ps_coordinate *x = rows + n * (size_t)search->announced++;
    ps_evidence evidence = ps_search_evidence(search, (size_t)ps_search_find(search, x));
    bool stop = false;
    if (options->on_solution) PS_TRY(options->on_solution(options->context, x, &evidence, &stop));
    if (stop) search->outcome = PS_STOPPED;
  }
  return PS_OK;
}

ps_status ps_search_has_first(ps_search *search, bool *has) {
  const ps_search_options *options = &search->options;
  *has = false;
  if (options->first == 0 || (search->found < options->first && options->on_solution == NULL))
    return PS_OK;
  ps_coordinate *rows =
      PS_NEW(ps_coordinate, search->solution_count * (size_t)search->problem->unknown_count);
  ps_status status = rows != NULL ? announce_least(search, rows, has) : PS_NO_MEMORY;
  free(rows);
  return status;
}

static void move_solution(ps_search *search, size_t from, size_t to) {
  if (from == to) return;
  size_t n = (size_t)search->problem->unknown_count;
  memcpy(search->solutions + to * n, search->solutions + from * n, n * sizeof(ps_coordinate));
  if (search->evidence != NULL) search->evidence[to] = search->evidence[from];
}

static void drop_refused(ps_search *search) {
  size_t kept = 0;
  for (size_t i = 0; i < search->solution_count; i++)
    if (!ps_search_is_refused(search, i)) move_solution(search, i, kept++);
  search->solution_count = kept;
  search->refused_count = 0;
}

static void drop_repeats(ps_search *search) {
  size_t kept = 0;
  for (size_t i = 0; i < search->solution_count; i++)
    if (kept == 0 || ps_row_precedes(search->problem, ps_search_solution(search, kept - 1),
                                     ps_search_solution(search, i)))
      move_solution(search, i, kept++);
  search->solution_count = kept;
}

static ps_status sort_solutions(ps_search *search) {
  size_t count = search->solution_count, n = (size_t)search->problem->unknown_count;
  const ps_watch *watch = search->options.watch;
  if (search->evidence == NULL)
    return ps_sort_rows(search->problem, search->solutions, count, n, NULL, watch);
  size_t *origin = PS_NEW(size_t, count);
  ps_evidence *sorted = PS_NEW(ps_evidence, count);
  ps_status status = origin != NULL && sorted != NULL
                         ? ps_sort_rows(search->problem, search->solutions, count, n, origin, watch)
                         : PS_NO_MEMORY;
  for (size_t i = 0; status == PS_OK && i < count; i++) sorted[i] = search->evidence[origin[i]];
  free(status == PS_OK ? search->evidence : sorted);
  if (status == PS_OK) search->evidence = sorted;
  free(origin);
  return status;
}

// Keeps the `count` least solutions. All that follows the last of them counts as not searched.
static ps_status cut_off(ps_search *search, size_t count, bool drop_cells) {
  search->solution_count = count;
  if (!search->is_discrete) return ps_list_copy(&search->left, &search->region);
  if (drop_cells) search->left.count = search->unsettled.count = 0;
  for (size_t k = 0; k < search->region.count; k++)
    PS_TRY(ps_add_cells_after(search->problem, ps_list_at(&search->region, k),
                              ps_search_solution(search, count - 1), &search->left));
  return PS_OK;
}

static ps_status keep_first(ps_search *search, bool has_first) {
  bool more = search->left.count + search->unsettled.count > 0 ||
              (int64_t)search->solution_count > search->options.first;
  if (search->outcome == PS_STOPPED && search->announced > 0)
    return cut_off(search, (size_t)search->announced, true);
  if (has_first) search->outcome = more ? PS_FIRST : PS_COMPLETE;
  if (!more || (int64_t)search->solution_count < search->options.first) return PS_OK;
  return cut_off(search, (size_t)search->options.first, has_first);
}

static ps_status publish(ps_search *search, ps_coordinate *lo, ps_coordinate *hi) {
  const ps_problem *problem = search->problem;
  PS_TRY(ps_list_move(&search->left, &search->unsettled));
  PS_TRY(ps_merge_exactly(problem, &search->left, search->options.watch));
  for (size_t k = 0; k < search->left.count; k++) {
    const ps_side *side = ((const ps_cell *)ps_list_at(&search->left, k))->side;
    for (int i = 0; i < problem->unknown_count; i++) {
      ps_range range = problem->ranges[i];
      lo[i] = side[i].lo, hi[i] = side[i].hi;
      if (!problem->is_real[i]) continue;
      lo[i].real = ps_clamp(lo[i].real, range.lo, range.hi);
      hi[i].real = ps_clamp(hi[i].real, range.lo, range.hi);
    }
    PS_TRY(ps_search_add_undecided(search, lo, hi));
  }
  return PS_OK;
}

ps_status ps_search_finish(ps_search *search) {
  bool has_first;
  PS_TRY(ps_search_has_first(search, &has_first));
  free(search->slots);
  search->slots = NULL;
  search->slot_count = 0;
  if (search->refused_count > 0) drop_refused(search);
  PS_TRY(sort_solutions(search));
  drop_repeats(search);
  if (search->options.first > 0) PS_TRY(keep_first(search, has_first));
  if ((int64_t)search->solution_count > search->options.max_solutions) // from a checkpoint
    PS_TRY(cut_off(search, (size_t)search->options.max_solutions, false));
  if (search->keeping != PS_COUNTED) search->found = (int64_t)search->solution_count;

  size_t n = (size_t)search->problem->unknown_count;
  ps_coordinate *ends = PS_NEW(ps_coordinate, 2 * n);
  ps_status status = ends != NULL ? publish(search, ends, ends + n) : PS_NO_MEMORY;
  free(ends);
  PS_TRY(status);
  ps_list_free(&search->left);
  ps_list_free(&search->unsettled);
  ps_search_end(search, search->undecided_count > 0 ? PS_UNDECIDED : PS_COMPLETE);
  if (search->probable)
    PS_TRY(ps_search_note(search, "Past 2^64, a number counts as prime if it passes the BPSW test. "
                                  "No composite is known to, but that is no proof."));
  return ps_sort_rows(search->problem, search->undecided, search->undecided_count, 2 * n, NULL,
                      search->options.watch);
}
