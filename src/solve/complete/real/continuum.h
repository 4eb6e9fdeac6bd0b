// What the techniques for real cells share. Sizes are shares of the user's box, along the side
// where that is most.
#ifndef PS_SOLVE_COMPLETE_REAL_CONTINUUM_H
#define PS_SOLVE_COMPLETE_REAL_CONTINUUM_H

#include "expr/mean_value.h"
#include "solve/complete/real/candidate.h"

// One thread's.
typedef struct ps_continuum {
  ps_worker *worker;
  ps_candidate candidate;
  ps_mean_value form;
  bool is_expanded; // `form` is that of the cell in hand, or of one a little larger
  bool converged;   // only rounding keeps Newton's method from shrinking that cell further

  float effort[8];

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

static inline double ps_half_width(ps_interval x) { return 0.5 * x.hi - 0.5 * x.lo; }

static inline double ps_box_radius(const ps_problem *problem, int i) {
  return ps_max(ps_half_width((ps_interval){problem->ranges[i].lo, problem->ranges[i].hi}),
                DBL_MIN);
}

// Sides no wider than this are not split: 16 units in the last place, and a floor for those at 0.
static inline double ps_finest(const ps_problem *problem, int i, ps_interval side) {
  return 0x1p-48 * ps_magnitude(side) + 0x1p-100 * ps_min(1, ps_box_radius(problem, i)) + 0x1p-1000;
}

#endif
