// The way from the threads of a pool to its search: finds, counts, and snapshots for a checkpoint.
#ifndef PS_SOLVE_COMPLETE_INTAKE_H
#define PS_SOLVE_COMPLETE_INTAKE_H

#include "solve/complete/pool.h"

// Stops the pool, unless the status is PS_OK. The first failure stands.
void ps_pool_fail(ps_pool *pool, ps_status status);

// Sleeps for a moment, in a thread that waits for another.
void ps_pool_doze(void);

// In a pool that only counts: empties the thread's finds into its running tally.
void ps_intake_count(ps_pool_thread *thread);

// Adds a thread's counts to the pool's. The lock must be held.
void ps_intake_book(ps_pool_thread *thread);

// A helper passes on its finds. It waits if the caller is far behind, or is taking a snapshot.
void ps_intake_deliver(ps_pool_thread *thread);

// The rest is for the calling thread.

// Brings the search up to date with what the whole pool has done.
ps_status ps_intake_gather(ps_pool *pool);

// Turns the finds into cells, without a call of the script.
ps_status ps_intake_set_aside(ps_pool *pool, ps_list *finds, ps_list *cells);

// Gives cells that leave the pool the unknowns that were substituted.
void ps_intake_restore_cells(ps_pool *pool, ps_list *left, ps_list *undecided);

ps_status ps_intake_save_if_due(ps_pool *pool);

#endif
