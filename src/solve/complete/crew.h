// The threads of a complete search, and the cells that wait for one of them.
// A thread works depth first, and about once a millisecond of estimated work puts its largest cell
// up for others. It does so even when alone, so that the tasks are the same for any crew.
#ifndef PS_SOLVE_COMPLETE_CREW_H
#define PS_SOLVE_COMPLETE_CREW_H

#include <pthread.h>
#include <stdatomic.h>

#include "solve/complete/explorer.h"
#include "solve/complete/ledger.h"

typedef struct ps_crew ps_crew;

typedef struct {
  ps_crew *crew;
  ps_explorer explorer;
  size_t bottom; // of the stack: the cells below have been handed over

  double work_booked;
  bool busy;
} ps_hand;

// It must not move once it is set up.
struct ps_crew {
  ps_search *search;
  ps_pile region;
  ps_shapes shapes;

  // The calling thread's alone.
  ps_hand foreman;
  ps_ledger ledger;
  ps_pile missed;

  atomic_bool stopping;
  pthread_mutex_t lock; // for all that follows
  ps_pile waiting, undecided, finds;
  int busy_count;
  ps_stats unbooked;
  double share_done, work, budget;
  ps_status failure;
};

// It must be zeroed. After a failure it still needs ps_crew_free.
ps_status ps_crew_init(ps_crew *crew, ps_search *search);
void ps_crew_free(ps_crew *crew);

// Works until nothing is left, the search is over, or `budget` more nanoseconds have been spent.
ps_status ps_crew_run(ps_crew *crew, double budget);

bool ps_crew_has_cells(const ps_crew *crew);

// After the foreman's own work outside ps_crew_run, which ended in `status`: books its finds, and
// tells a limit that was reached (PS_OK) from a failure.
ps_status ps_crew_settle(ps_crew *crew, ps_status status);

// Moves every cell that has not been searched to crew->waiting.
ps_status ps_crew_disband(ps_crew *crew);

#endif
