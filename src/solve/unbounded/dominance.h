// Refutes the far parts of a box by the terms that grow fastest there.
#ifndef PS_SOLVE_UNBOUNDED_DOMINANCE_H
#define PS_SOLVE_UNBOUNDED_DOMINANCE_H

#include "expr/enclosure.h"
#include "solve/unbounded/growth.h"

typedef struct {
  const ps_enclosure *enclosure; // its ranges must hold every solution in the box
  const ps_interval *box;
  double work; // estimated nanoseconds

  ps_tail tail;
  ps_growth *values;   // by node
  ps_interval *ranges; // by node
  ps_interval *ratios; // by unknown: of an open one to the largest
} ps_dominance;

// It must be zeroed. After a failure it still needs ps_dominance_free.
ps_status ps_dominance_init(ps_dominance *dominance, const ps_enclosure *enclosure);
void ps_dominance_free(ps_dominance *dominance);

// Whether it is proved that no solution has sign * x[i] >= from, where from >= 2.
bool ps_refutes_end(ps_dominance *dominance, int i, int sign, double from);

// The same for the solutions at which any unknown with an open side is that large.
bool ps_refutes_all_ends(ps_dominance *dominance, double from);

static inline bool ps_is_open(ps_interval side) { return isinf(side.lo) || isinf(side.hi); }

#endif
