// What the techniques for real cells share. Sizes are shares of the user's box, along the side
// where that is most.
#ifndef PS_SOLVE_COMPLETE_REAL_CONTINUUM_H
#define PS_SOLVE_COMPLETE_REAL_CONTINUUM_H

#include "expr/mean_value.h"
#include "solve/complete/real/candidate.h"
#include "solve/complete/real/coarse.h"
#include "solve/complete/real/scale.h"

// One thread's.
typedef struct ps_continuum {
  ps_worker *worker;
  ps_scale scale;
  ps_candidate candidate;
  ps_coarse coarse;
  ps_mean_value form;
  bool is_expanded; // `form` is that of the cell in hand, or of one a little larger
  bool converged;   // Newton's method has done all it can for that cell

  // See grain.h.
  double grain, streak;
  bool struggling; // set whenever the streak changes
  bool has_last;
  double *last;  // the middle of the cell last given up
  double *merit; // scratch, by column
} ps_continuum;

// It must be zeroed. After a failure it still needs ps_continuum_free.
ps_status ps_continuum_init(ps_continuum *continuum, ps_worker *worker);
void ps_continuum_free(ps_continuum *continuum);

// Forgets the cells given up before, so that a task's result does not depend on who runs it.
void ps_continuum_restart(ps_continuum *continuum, double grain);

// A cell that leaves for another task carries along what this one has learnt.
void ps_continuum_hand_over(const ps_continuum *continuum, ps_cell *cell);
void ps_continuum_take_over(ps_continuum *continuum, const ps_cell *cell);

// Do the constraints that hold no continuous unknown pass, at the cell's discrete values?
// This comes before the techniques, for each cell.
ps_status ps_continuum_admits(ps_continuum *continuum, const ps_cell *cell, ps_verdict *verdict);

// Loads the cell into the worker, and sets `form`.
ps_status ps_continuum_expand(ps_continuum *continuum, const ps_cell *cell);

double ps_size_of(const ps_continuum *continuum, const ps_interval *box);

#endif
