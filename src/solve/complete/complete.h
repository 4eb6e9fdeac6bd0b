// Branch and prune: every solution in the box, with proof that none is missing.
#ifndef PS_SOLVE_COMPLETE_COMPLETE_H
#define PS_SOLVE_COMPLETE_COMPLETE_H

#include "solve/search.h"

// The tape must be the whole problem.
ps_status ps_solve_complete(ps_search *search);

// A complete search that asks for help. `assist` is called once, after `patience` nanoseconds of
// estimated work, if cells remain; what it passes to `offer` is proved where that is possible.
// After `endurance` more, the cells that remain are left undecided.
typedef ps_status (*ps_offer)(void *receiver, const ps_coordinate *x, const ps_evidence *evidence,
                              bool *stop);
typedef struct {
  double patience, endurance;
  ps_status (*assist)(ps_search *search, ps_offer offer, void *receiver);
} ps_assistance;

ps_status ps_solve_assisted(ps_search *search, const ps_assistance *assistance);

#endif
