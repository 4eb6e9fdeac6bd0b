// Terms that grow alike must share a node to cancel.
#ifndef PS_SOLVE_UNBOUNDED_RESTATEMENT_H
#define PS_SOLVE_UNBOUNDED_RESTATEMENT_H

#include "expr/writer.h"

// Turns b^(u + c) into b^u b^c for a constant b > 0, and log u - log v into log(u / v). The result
// equals the node wherever that is defined.
int ps_restated(ps_writer *w, int index);

#endif
