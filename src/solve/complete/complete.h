// Branch and prune: every solution in the box, with proof that none is missing.
#ifndef PS_SOLVE_COMPLETE_COMPLETE_H
#define PS_SOLVE_COMPLETE_COMPLETE_H

#include "solve/search.h"

// Searches the cells of search->left. What a limit or an error cuts short stays there, and what
// cannot be settled goes to search->unsettled. The tape must be the whole problem, and bounded.
ps_status ps_solve_complete(ps_search *search);

// The same for the box of `part`, a bounded problem with the search's unknowns, for at most
// `budget` nanoseconds of estimated work. *work is what it took.
ps_status ps_solve_part(ps_search *search, const ps_problem *part, double budget, double *work);

// A complete search that runs only when it is told to, and can be offered another method's points.
typedef struct ps_prover ps_prover;

typedef struct {
  double work;  // so far, in estimated nanoseconds
  double share; // of the search that is done, by a rough estimate
  bool has_cells;
} ps_headway;

// As ps_solve_complete, but only as far as `direct` takes it.
ps_status ps_solve_directed(ps_search *search,
                            ps_status (*direct)(ps_prover *prover, void *context), void *context);

// Works until nothing is left, the search is over, or `budget` more nanoseconds have been spent.
ps_status ps_prover_advance(ps_prover *prover, double budget, ps_headway *headway);

// The point is proved where that is possible.
ps_status ps_prover_offer(ps_prover *prover, const ps_coordinate *x, const ps_evidence *evidence);

#endif
