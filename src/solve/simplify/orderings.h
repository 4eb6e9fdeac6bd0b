// Comparisons that contradict each other, such as x < y and y < x. Intervals would take a step for
// each value to see that.
#ifndef PS_SOLVE_SIMPLIFY_ORDERINGS_H
#define PS_SOLVE_SIMPLIFY_ORDERINGS_H

#include "expr/tape.h"

// Looks at the constraints that bound a difference u - v of any two parts by a constant.
ps_status ps_orderings_contradict(const ps_tape *tape, const bool *is_real, bool *contradict);

#endif
