// Terms that grow alike must share a node to cancel.
#ifndef PS_SOLVE_SIMPLIFY_RESTATEMENT_H
#define PS_SOLVE_SIMPLIFY_RESTATEMENT_H

#include "expr/writer.h"

// Copies the nodes and constraints of a finished tape, with b^u b^c for b^(u + c) where b > 0 is a
// constant, log(u / v) for log u - log v, and digit sums for a factorial's valuation. Each copy
// equals its node wherever that is defined. `map` is as for ps_write_nodes.
void ps_write_restated(ps_writer *w, const ps_tape *from, int *map);

#endif
