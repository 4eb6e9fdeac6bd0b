// Slopes of a polynomial in one unknown, in ball arithmetic. As in taylor.h, its terms fall off
// about a nearby point, where written out in powers they cancel more than balls can see.
#ifndef PS_EXPR_PRECISE_POLYNOMIAL_H
#define PS_EXPR_PRECISE_POLYNOMIAL_H

#include "expr/tape.h"
#include "number/ball.h"

// `value` has each node's ball, and `varies` marks one unknown and the nodes that hold it. The
// result is unknown if `root` is no polynomial of a moderate degree. *operations grows by the cost.
ps_ball ps_polynomial_slopes(ps_precision *p, const ps_tape *tape, const bool *varies,
                             const ps_ball *value, int root, double *operations);

#endif
