// Searches discrete unknowns in lexicographic order, until the least solutions are known.
#ifndef PS_SOLVE_UNBOUNDED_FIRST_H
#define PS_SOLVE_UNBOUNDED_FIRST_H

#include "solve/unbounded/parts.h"

// *stuck says that what comes first has no bound, and so cannot be searched to its end.
ps_status ps_search_in_order(ps_parts *parts, bool *stuck);

#endif
