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

// What an assistant is given. Points passed to `offer` are proved where that is possible.
typedef struct {
  ps_status (*offer)(void *receiver, const ps_coordinate *x, const ps_evidence *evidence);
  void *receiver;
  double share_done;
} ps_handover;

// `assist` is called once, after `patience` nanoseconds of estimated work, if cells remain.
// After `endurance` more, the cells that still remain are left.
typedef struct {
  double patience, endurance;
  ps_status (*assist)(ps_search *search, const ps_handover *handover);
} ps_assistance;

ps_status ps_solve_assisted(ps_search *search, const ps_assistance *assistance);

#endif
