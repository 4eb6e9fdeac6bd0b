// How a cell is taken apart once only real unknowns are free.
#ifndef PS_SOLVE_COMPLETE_REAL_BRANCH_H
#define PS_SOLVE_COMPLETE_REAL_BRANCH_H

#include "solve/complete/real/candidate.h"

// One thread's workspace. Sizes are shares of the user's box, along the side where that is most.
typedef struct {
  ps_candidate candidate;
  double grain;    // cells smaller than this are not split
  double streak;   // of cells given up side by side, which coarsens the grain
  bool struggling; // set whenever the streak changes
  bool has_last;
  double *last, *merit; // the middle of the cell last given up; scratch
} ps_continuum;

// It must be zeroed. After a failure it still needs ps_continuum_free.
ps_status ps_continuum_init(ps_continuum *continuum, ps_worker *worker);
void ps_continuum_free(ps_continuum *continuum);

// Forgets the cells given up before, so that a task's result does not depend on who runs it.
void ps_continuum_restart(ps_continuum *continuum, double grain);

// Do the constraints that hold no continuous unknown pass, at the cell's discrete values?
ps_status ps_continuum_admits(ps_continuum *continuum, const ps_cell *cell, ps_verdict *verdict);

// Settles a contracted cell, or pushes its halves, or sets it aside as undecided.
ps_status ps_continuum_branch(ps_continuum *continuum, ps_cell *cell);

#endif
