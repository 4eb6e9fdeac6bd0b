// The workspace and the moves that proving a root and finding one in a cluster have in common.
#ifndef PS_SOLVE_COMPLETE_REAL_CANDIDATE_H
#define PS_SOLVE_COMPLETE_REAL_CANDIDATE_H

#include "solve/complete/real/linear.h"
#include "solve/newton/newton.h"

// One thread's. The candidate for a root is worker->point, and the root lies within `tight`.
typedef struct {
  ps_worker *worker;
  ps_linear linear;
  ps_newton *newton; // made when first needed
  ps_interval *tight, *image, *at_point;
  double *x, *lo, *hi, *radius, *spread;
} ps_candidate;

// It must be zeroed. After a failure it still needs ps_candidate_free.
ps_status ps_candidate_init(ps_candidate *candidate, ps_worker *worker);
void ps_candidate_free(ps_candidate *candidate);

// Makes `tight` the whole cell.
void ps_candidate_span(ps_candidate *candidate, const ps_cell *cell);

// Runs the autoregularized process within `tight`, from a fraction of the way along its diagonal.
// The point that it reaches is left in `x`.
ps_status ps_candidate_descend(ps_candidate *candidate, double from, int max_iterations,
                               ps_newton_report *report);

// Makes `x` the candidate, with the cell's discrete values. With `shorten`, a plain number in
// `tight` is preferred, so that a root such as 0 or 1/2 comes out as itself.
void ps_candidate_choose(ps_candidate *candidate, const ps_cell *cell, bool shorten);

// Checks the candidate exactly.
ps_status ps_candidate_check(ps_candidate *candidate, ps_verdict *verdict);

// How the constraints stand over `tight`, from best to worst. An equation holds if it may.
typedef enum { PS_ALL_HOLD, PS_ON_BORDER, PS_STRICT_ON_BORDER, PS_ONE_FAILS } ps_standing;
ps_status ps_candidate_judge(ps_candidate *candidate, ps_standing *standing);

// Does one cell of the search's region meet `tight`; or, with `wholly`, hold all of it?
bool ps_candidate_in_region(const ps_candidate *candidate, bool wholly);

// Reports the candidate, moved into the user's box.
ps_status ps_candidate_report(ps_candidate *candidate, ps_newton_report found_by, bool proved,
                              bool on_edge);

// Leaves `tight` undecided.
ps_status ps_candidate_set_aside(ps_candidate *candidate, const ps_cell *cell);

#endif
