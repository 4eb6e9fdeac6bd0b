// Takes finds into the search's store. A real root near the border of two cells is found from
// both, a few roundings apart, and must be stored once.
#ifndef PS_SOLVE_COMPLETE_COLLECTOR_H
#define PS_SOLVE_COMPLETE_COLLECTOR_H

#include "solve/accept/root_index.h"
#include "solve/complete/worker.h"

typedef struct {
  ps_search *search;
  bool has_continuum;
  ps_root_index known; // numbered as the solutions are
  ps_list *missed;     // cells for finds that came after the search was stopped
} ps_collector;

ps_collector ps_empty_collector(ps_search *search, ps_list *missed);
void ps_collector_free(ps_collector *collector);

// Empties `finds`.
ps_status ps_collector_enter(ps_collector *collector, ps_list *finds);

#endif
