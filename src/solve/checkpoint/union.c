#include "solve/checkpoint/union.h"

#include "base/memory.h"
#include "solve/accept/root_index.h"
#include "solve/checkpoint/reader.h"
#include "solve/complete/region.h"

ps_status ps_union_begin(ps_search *search) {
  search->stats.method = PS_METHOD_COMPLETE;
  search->keeping = PS_LISTED;
  return ps_add_cell(search->problem, NULL, &search->left);
}

static const ps_side *sides_at(const ps_list *cells, size_t k) {
  return ((const ps_cell *)ps_list_at(cells, k))->side;
}

// Adds to `common` what the cells and the windows have in common.
static ps_status intersect(const ps_problem *problem, const ps_list *cells, const ps_list *windows,
                           ps_list *common) {
  for (size_t k = 0; k < windows->count; k++)
    PS_TRY(ps_add_within(problem, sides_at(windows, k), cells, common));
  return PS_OK;
}

// Within the file's parts, a point stays open only if the file has left it open too.
static ps_status settle(ps_search *search, const ps_saved_state *state, ps_list *inside) {
  for (size_t k = 0; k < state->region.count; k++)
    PS_TRY(ps_take_out(search->problem, sides_at(&state->region, k), &search->left, inside));
  PS_TRY(intersect(search->problem, inside, &state->left, &search->left));
  return intersect(search->problem, inside, &state->unsettled, &search->left);
}

// search->region gathers the parts of the files so far.
static ps_status add_count(ps_search *search, ps_journal *journal, const ps_saved_state *state,
                           ps_list *common) {
  bool is_mixed = state->count >= 0 ? search->keeping != PS_COUNTED && search->region.count > 0
                                    : search->keeping == PS_COUNTED;
  if (is_mixed)
    return ps_journal_fail(
        journal,
        "checkpoints that hold solutions and those that hold only a count cannot be merged");
  if (state->count >= 0) {
    PS_TRY(intersect(search->problem, &search->region, &state->region, common));
    if (common->count > 0)
      return ps_journal_fail(
          journal, "the checkpoint overlaps an earlier one, so their counts cannot be added");
    search->keeping = PS_COUNTED;
    if (__builtin_add_overflow(search->found, state->count, &search->found))
      return ps_journal_fail(journal, "the counts together pass the limit of 2^63 - 1");
  }
  return ps_list_copy(&search->region, &state->region);
}

static const ps_coordinate *radii_of(const ps_search *search, size_t k, ps_coordinate *radii) {
  ps_evidence evidence = ps_search_evidence(search, k);
  for (int i = 0; i < search->problem->unknown_count; i++)
    radii[i].real = search->problem->is_real[i] && evidence.proved ? evidence.radius : 0;
  return radii;
}

// A search takes one root from a cluster of boxes that it cannot settle, so two files' unproved
// roots in one such box are that one root.
static bool shares_cluster(const ps_search *search, size_t k, size_t earlier,
                           const ps_list *boxes) {
  for (size_t b = 0; b < boxes->count && !ps_search_evidence(search, k).proved; b++) {
    if (!ps_cell_holds(search->problem, ps_list_at(boxes, b), ps_search_solution(search, k)))
      continue;
    for (size_t other = 0; other < earlier; other++)
      if (!ps_search_evidence(search, other).proved && !ps_search_is_refused(search, other) &&
          ps_cell_holds(search->problem, ps_list_at(boxes, b), ps_search_solution(search, other)))
        return true;
  }
  return false;
}

// Two files may both hold a real root, a few roundings apart. The later copy is dropped.
static ps_status drop_copies(ps_search *search, size_t earlier, const ps_saved_state *state,
                             ps_root_index *index, ps_coordinate *radii) {
  for (size_t k = earlier; k < search->solution_count; k++)
    PS_TRY(ps_root_index_add(index, ps_search_solution(search, k), radii_of(search, k, radii)));
  for (size_t k = 0; k < earlier; k++) {
    if (ps_search_is_refused(search, k)) continue;
    ptrdiff_t copy =
        ps_root_index_match(index, ps_search_solution(search, k), radii_of(search, k, radii));
    if (copy >= 0) PS_TRY(ps_search_refuse(search, earlier + (size_t)copy));
  }
  for (size_t k = earlier; k < search->solution_count; k++)
    if (shares_cluster(search, k, earlier, &state->unsettled)) PS_TRY(ps_search_refuse(search, k));
  return PS_OK;
}

ps_status ps_union_add(ps_search *search, ps_journal *journal, bool *is_finished) {
  const ps_problem *problem = search->problem;
  *is_finished = false;
  if (!ps_holds_state(journal)) return PS_OK;
  size_t earlier = search->solution_count;
  ps_saved_state state;
  ps_list scratch = ps_empty_list(ps_cell_size(problem));
  ps_root_index index = {.problem = problem};
  ps_coordinate *radii = PS_NEW(ps_coordinate, (size_t)problem->unknown_count);
  ps_status status = ps_read_state(journal, search, false, &state);
  if (status == PS_OK) status = add_count(search, journal, &state, &scratch);
  if (status == PS_OK) status = settle(search, &state, &scratch);
  if (status == PS_OK && earlier > 0 && !ps_is_discrete(problem))
    status = radii != NULL ? drop_copies(search, earlier, &state, &index, radii) : PS_NO_MEMORY;
  *is_finished = state.is_finished;
  free(radii);
  ps_root_index_free(&index);
  ps_list_free(&scratch);
  ps_saved_state_free(&state);
  return status;
}
