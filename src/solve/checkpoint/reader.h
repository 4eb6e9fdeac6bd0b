// Reads the state of a search from the records of a checkpoint.
#ifndef PS_SOLVE_CHECKPOINT_READER_H
#define PS_SOLVE_CHECKPOINT_READER_H

#include "solve/checkpoint/journal.h"
#include "solve/search.h"

typedef struct {
  ps_list region, left, unsettled; // cells
  int64_t count;                   // of a search that only counts; else -1
  bool probable, is_finished;
  size_t solution_lines;
  size_t stale_bytes; // in lines that later ones have superseded
  bool is_rejudged;   // `where` now says otherwise of some solution
} ps_saved_state;

static inline bool ps_holds_state(const ps_journal *journal) {
  return journal->second != NULL && journal->second < journal->end;
}

// Adds the saved solutions to the search, unannounced. With `rejudge` its own `where` is asked
// about each; without, the verdicts are the file's. After a failure the state still needs to be
// freed.
ps_status ps_read_state(ps_journal *journal, ps_search *search, bool rejudge,
                        ps_saved_state *state);
void ps_saved_state_free(ps_saved_state *state);

// What follows the last whole record must look like the start of one.
ps_status ps_check_torn_record(ps_journal *journal);

#endif
