// Takes finds into the search's store. A real root near the border of two cells is found from
// both, a few roundings apart, and must be stored once.
#ifndef PS_SOLVE_COMPLETE_LEDGER_H
#define PS_SOLVE_COMPLETE_LEDGER_H

#include "solve/complete/worker.h"

typedef struct {
  ps_search *search;
  bool has_continuum;
  ps_pile places;  // the roots in order along a slanted line
  ps_pile radii;   // by solution
  double reach;    // the widest root, along that line
  ps_pile *missed; // cells for finds that came after the search was stopped
} ps_ledger;

ps_ledger ps_empty_ledger(ps_search *search, ps_pile *missed);
void ps_ledger_free(ps_ledger *ledger);

// Empties `finds`.
ps_status ps_ledger_enter(ps_ledger *ledger, ps_pile *finds);

#endif
