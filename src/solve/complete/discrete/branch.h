// How a cell with free integer or prime unknowns is taken apart. Every way is sound, so the
// estimates that choose among them affect only the time.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_BRANCH_H
#define PS_SOLVE_COMPLETE_DISCRETE_BRANCH_H

#include "solve/complete/discrete/shape.h"
#include "solve/complete/worker.h"

typedef struct ps_discrete ps_discrete; // one thread's workspace

ps_discrete *ps_discrete_new(ps_worker *worker, const ps_shapes *shapes); // NULL without memory
void ps_discrete_free(ps_discrete *discrete);

// Reports solutions and pushes smaller cells, which between them leave out no solution of `cell`.
// The cell must be contracted, and have a free discrete unknown.
ps_status ps_discrete_branch(ps_discrete *discrete, ps_cell *cell);

#endif
