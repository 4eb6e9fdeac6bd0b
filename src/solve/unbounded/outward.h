// Searches from the small values outward, in shells.
#ifndef PS_SOLVE_UNBOUNDED_OUTWARD_H
#define PS_SOLVE_UNBOUNDED_OUTWARD_H

#include "solve/unbounded/parts.h"

// With the option `first`, it stops once it has that many solutions, wherever they are.
ps_status ps_search_outward(ps_parts *parts);

#endif
