// Constraint propagation on a network. Every vertex keeps its range, and only those beside one
// that has moved are looked at again.
#ifndef PS_EXPR_PROPAGATOR_H
#define PS_EXPR_PROPAGATOR_H

#include "expr/network.h"

// One thread's. A failure of the prime source shows in cursor->status.
typedef struct {
  const ps_network *network;
  ps_cursor *cursor;
  ps_interval *range; // of each vertex, over the solutions in the box
  double work;        // estimated nanoseconds, for the caller to take away
  double sweep_cost;  // of evaluating every vertex once
  bool strained;      // some range had to be tamed, so that the tape may tell more

  // The queue, as two sets: vertices to evaluate, and vertices to narrow the operands of.
  uint64_t *queue;
  int words;
  int *wake_start, *wakes; // by vertex: the bits to set when it moves
  float *cost;
  ps_interval *scratch;
} ps_propagator;

// It must be zeroed. After a failure it still needs ps_propagator_free.
ps_status ps_propagator_init(ps_propagator *propagator, const ps_network *network,
                             ps_cursor *cursor);
void ps_propagator_free(ps_propagator *propagator);

// All three are false if there is no solution. The ranges then mean nothing, and the queue is
// empty.

// Starts afresh on a box.
bool ps_propagator_load(ps_propagator *propagator, const ps_interval *box);
// Narrows one unknown.
bool ps_propagator_restrict(ps_propagator *propagator, int unknown, ps_interval x);
// Works the queue off.
bool ps_propagate(ps_propagator *propagator);

#endif
