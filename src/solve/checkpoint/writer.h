// Writes the state of a search as a record of its checkpoint.
#ifndef PS_SOLVE_CHECKPOINT_WRITER_H
#define PS_SOLVE_CHECKPOINT_WRITER_H

#include "solve/checkpoint/journal.h"
#include "solve/search.h"

// It starts zeroed, but for the first three fields.
typedef struct {
  ps_journal *journal;
  const char *statement; // the lines of the first record, which say what the problem is
  size_t statement_size;

  // What the file holds.
  size_t solutions, unsettled;
  uint64_t *digests; // of the solutions, if they have real coordinates and so may yet be improved
  size_t digest_capacity;
  uint64_t unsettled_digest;
  size_t stale_bytes, passing_bytes; // superseded lines, and those that the next record supersedes
  bool needs_rewriting;

  char *buffer, *next;
} ps_writer;

void ps_writer_free(ps_writer *writer);

// Takes note that the file holds what the search now does.
ps_status ps_writer_catch_up(ps_writer *writer, const ps_search *search);

// Adds what is new, or rewrites the file if much of it is stale. No watch is polled.
ps_status ps_write_state(ps_writer *writer, const ps_search *search, const ps_snapshot *snapshot,
                         bool is_finished);

#endif
