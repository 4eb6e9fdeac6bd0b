#include "solve/checkpoint/checkpoint.h"

#include "base/memory.h"
#include "base/threads.h"
#include "solve/checkpoint/reader.h"
#include "solve/complete/cell.h"

// Seconds from one save to the next. It leaves two of the five that are promised to a step that
// does not poll, and to the disk.
static const double PERIOD = 3;
// A call searches for this long, or for its timeout if that is less, however long the file took to
// read. Otherwise a series of short calls would come to a halt as the file grows.
static const double LEAST_SEARCH = 0.2;
enum { RECHECKED = 64 }; // saved solutions that a called-back function must still have

static ps_status save(ps_search *search, const ps_snapshot *snapshot) {
  ps_writer *writer = &search->options.checkpoint->writer;
  search->next_save = ps_seconds() + PERIOD;
  PS_TRY(ps_write_state(writer, search, snapshot, false));
  ps_journal_sync(writer->journal);
  return PS_OK;
}

static ps_status recheck(ps_journal *journal, const ps_search *search) {
  const ps_callback *callback = search->problem->callback;
  double *f = PS_NEW(double, (size_t)callback->equation_count);
  ps_status status = f != NULL ? PS_OK : PS_NO_MEMORY;
  size_t failed = 0, stride = search->solution_count / RECHECKED + 1;
  for (size_t k = 0; k < search->solution_count && status == PS_OK && failed == 0; k += stride)
    status = callback->sift(callback->context, ps_search_solution(search, k), 1, f, &failed);
  free(f);
  if (status == PS_INTERRUPTED && search->outcome == PS_TIMEOUT) return PS_OK;
  if (status != PS_OK || failed == 0) return status;
  return ps_journal_fail(
      journal, "the checkpoint is of another problem: 'f' is not 0 at a solution that it holds");
}

// For the progress report: a cell's share is that of its volume.
static double volume_of(const ps_problem *problem, const ps_cell *cell) {
  double volume = 1;
  for (int i = 0; i < problem->unknown_count; i++) {
    const ps_range *range = &problem->ranges[i];
    double step = !problem->is_real[i], whole = range->hi - range->lo + step;
    double width = ps_width(ps_side_range(cell->side[i], problem->is_real[i])) + step;
    if (whole > 0 && isfinite(whole)) volume *= ps_min(width / whole, 1);
  }
  return volume;
}

static void share_out(ps_search *search) {
  double total = DBL_MIN;
  for (size_t k = 0; k < search->region.count; k++)
    total += volume_of(search->problem, ps_list_at(&search->region, k));
  for (size_t k = 0; k < search->left.count; k++) {
    ps_cell *cell = ps_list_at(&search->left, k);
    cell->share = volume_of(search->problem, cell) / total;
  }
}

static void swap(ps_list *a, ps_list *b) {
  ps_list former = *a;
  *a = *b, *b = former;
}

static ps_status adopt(ps_checkpoint *checkpoint, ps_search *search, ps_saved_state *state) {
  ps_writer *writer = &checkpoint->writer;
  bool only_counts = ps_search_only_counts(search);
  if (search->keeping == PS_COUNTED) search->keeping = PS_LISTED;
  PS_TRY(ps_read_state(writer->journal, search, true, state));
  if (state->count >= 0) {
    if (!only_counts)
      return ps_journal_fail(
          writer->journal,
          "the checkpoint holds a count and no solutions, so only ps.count can go on from it, with "
          "no 'where', 'first', 'max_solutions' or 'on_solution'");
    search->keeping = PS_COUNTED;
    search->found = state->count;
    search->probable = state->probable;
  }
  if (search->problem->callback != NULL) PS_TRY(recheck(writer->journal, search));
  swap(&search->region, &state->region);
  swap(&search->left, &state->left);
  swap(&search->unsettled, &state->unsettled);
  share_out(search);
  checkpoint->is_finished = state->is_finished && search->left.count == 0;
  writer->stale_bytes = state->stale_bytes;
  writer->needs_rewriting = writer->journal->is_retyped || state->is_rejudged ||
                            state->solution_lines != search->solution_count;
  if (search->found >= search->options.max_solutions) ps_search_end(search, PS_MAX_SOLUTIONS);
  return ps_writer_catch_up(writer, search);
}

ps_status ps_checkpoint_resume(ps_checkpoint *checkpoint, ps_search *search) {
  ps_journal *journal = checkpoint->writer.journal;
  ps_status status;
  if (ps_holds_state(journal)) {
    ps_saved_state state;
    status = adopt(checkpoint, search, &state);
    ps_saved_state_free(&state);
  } else {
    checkpoint->writer.needs_rewriting = true;
    status = ps_write_state(&checkpoint->writer, search, &(ps_snapshot){0}, false);
  }
  free(journal->text);
  journal->text = NULL;
  if (status != PS_OK) return status;
  search->save = save;
  search->not_before = ps_seconds() + ps_min(search->options.timeout, LEAST_SEARCH);
  search->next_save = ps_seconds() + PERIOD;
  return PS_OK;
}

ps_status ps_checkpoint_conclude(ps_checkpoint *checkpoint, ps_search *search, ps_status status) {
  ps_writer *writer = &checkpoint->writer;
  bool is_sound = search->save != NULL && (status == PS_OK || status == PS_INTERRUPTED);
  bool is_finished = status == PS_OK && !ps_search_is_over(search) && search->left.count == 0;
  ps_status saved = PS_OK;
  if (is_sound && (!checkpoint->is_finished || writer->needs_rewriting))
    saved =
        ps_write_state(writer, search, &(ps_snapshot){0}, is_finished || checkpoint->is_finished);
  search->save = NULL;
  ps_writer_free(writer);
  return status != PS_OK ? status : saved;
}
