// Branching on all the unknowns of an equation that is a sum of independent parts. The sums of one
// half go into a hash table, and those of the other half look for their negatives there. Sums are
// kept as residues, so their size does not matter; a match is only a candidate.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_JOIN_H
#define PS_SOLVE_COMPLETE_DISCRETE_JOIN_H

#include "solve/complete/discrete/shape.h"
#include "solve/complete/worker.h"

typedef struct {
  const ps_shape *shape;
  int order[PS_SHAPE_UNKNOWNS], stored_count; // the groups; the first so many go into the table
  double cost;                                // in nanoseconds, without the matches
  int unknown_to_split;                       // -1 if the cell is small enough to be joined
} ps_join_plan;

// `alone` says that no other unknown is free. *done is false, and the stack is as it was, if a
// part is not rational or the matches are too many.
ps_status ps_join_run(const ps_join_plan *plan, ps_worker *worker, const ps_cell *cell, bool alone,
                      bool *done);

#endif
