// Bounds from slopes that are regular throughout a box, as those of a square linear system are.
#ifndef PS_SOLVE_UNBOUNDED_REGULARITY_H
#define PS_SOLVE_UNBOUNDED_REGULARITY_H

#include "expr/enclosure.h"
#include "number/interval_matrix.h"

// Closes the box's open sides, if it can. It overwrites the enclosure's ranges.
ps_status ps_bound_by_slopes(ps_enclosure *enclosure, ps_interval *box, ps_meter meter, bool avx2);

#endif
