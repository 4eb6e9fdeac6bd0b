// The threads of a complete search, and the cells that wait for one of them.
// A thread works depth first, and about once a millisecond of estimated work puts its largest cell
// up for others. It does so even when alone, so that the tasks are the same for any number.
#ifndef PS_SOLVE_COMPLETE_POOL_H
#define PS_SOLVE_COMPLETE_POOL_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/threads.h"
#include "solve/complete/collector.h"
#include "solve/complete/explorer.h"
#include "solve/simplify/simplify.h"

typedef struct ps_pool ps_pool;

typedef struct {
  ps_pool *pool;
  ps_explorer explorer;
  size_t bottom;  // of the stack: the cells below have been handed over
  size_t height;  // during a step, that of the stack with the step's cell on top; else 0
  bool is_parked; // it waits while its cells are copied; under the lock
  // Solutions that are only counted: of the steps that have ended, and of the one under way.
  int64_t tally, running_tally;
  bool probable;
  double work_booked;
  bool busy;
} ps_pool_thread;

// It must not move once it is set up.
struct ps_pool {
  ps_search *search;
  const ps_problem *problem; // the search's, or a bounded part of it
  ps_list region;
  ps_shapes shapes;
  bool only_counts;
  bool is_saved; // to a checkpoint
  bool is_part;  // of a search, which concludes only its own undecided cells

  // The calling thread's alone.
  ps_pool_thread caller;
  ps_collector collector;
  ps_list missed;
  ps_simplified *simplified; // or NULL; else `problem` is its, and all cells are pinned
  double share_seen;

  atomic_bool stopping, pausing;
  pthread_mutex_t lock; // for all that follows
  ps_list waiting, undecided, finds;
  ps_pool_thread *helpers[PS_MAX_THREADS]; // NULL where none is at work
  int busy_count;
  ps_stats unbooked;
  int64_t tally, counted; // not yet in the search, and in all
  bool probable;
  double share_done, work, budget;
  ps_status failure;
};

// It must be zeroed, and takes the cells out of their list. After a failure it still needs
// ps_pool_recall and ps_pool_free.
ps_status ps_pool_init(ps_pool *pool, ps_search *search, const ps_problem *problem, ps_list *cells);
void ps_pool_free(ps_pool *pool);

// Works until nothing is left, the search is over, or `budget` more nanoseconds have been spent.
ps_status ps_pool_run(ps_pool *pool, double budget);

bool ps_pool_has_cells(const ps_pool *pool);

// After the caller's own work outside ps_pool_run, which ended in `status`: books its finds, and
// tells a limit that was reached (PS_OK) from a failure.
ps_status ps_pool_settle(ps_pool *pool, ps_status status);

// Moves every cell that has not been searched to pool->waiting. So are the finds that could not be
// entered, each as a cell.
ps_status ps_pool_recall(ps_pool *pool);

#endif
