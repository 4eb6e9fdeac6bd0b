// A search that goes on from its file, and keeps it up to date.
#ifndef PS_SOLVE_CHECKPOINT_CHECKPOINT_H
#define PS_SOLVE_CHECKPOINT_CHECKPOINT_H

#include "solve/checkpoint/writer.h"

// It starts zeroed, but for what the writer needs. The journal is open for writing, and the caller
// has seen to it that it is this problem's.
typedef struct ps_checkpoint {
  ps_writer writer;
  bool is_finished; // there is nothing to search, nor to conclude
} ps_checkpoint;

// Gives a new search, whose region and `left` are set, what the file holds, and has it save there.
ps_status ps_checkpoint_resume(ps_checkpoint *checkpoint, ps_search *search);

// Saves for the last time, unless the search has ended in a way that leaves its state in doubt.
// This must follow ps_checkpoint_resume. It returns `status`, or else its own failure.
ps_status ps_checkpoint_conclude(ps_checkpoint *checkpoint, ps_search *search, ps_status status);

#endif
