// Intervals can often refute cubes where they cannot refute slabs. So before a long enumeration a
// little time goes into cubes, and the cell shrinks to the hull of those that survive.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_PAVING_H
#define PS_SOLVE_COMPLETE_DISCRETE_PAVING_H

#include "solve/complete/worker.h"

// Contracts up to `budget` cubes, and pushes the hull unless it is empty.
ps_status ps_pave(ps_worker *worker, const ps_cell *cell, int budget);

#endif
