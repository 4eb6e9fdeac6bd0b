// Slopes of equations that are polynomials in one unknown, by expanding them about a point.
// Written out in powers, a polynomial cancels heavily, and intervals cannot see that; about a
// nearby point its terms fall off at once.
#ifndef PS_EXPR_TAYLOR_H
#define PS_EXPR_TAYLOR_H

#include "expr/tape.h"

typedef struct {
  const ps_tape *tape;
  int unknown;
  int *start;                          // of each node's coefficients; one more entry marks the end
  ps_interval *coefficients, *scratch; // NULL if the tape is not of this kind, or of a low degree
} ps_taylor;

ps_status ps_taylor_init(ps_taylor *taylor, const ps_tape *tape, int unknown);
void ps_taylor_free(ps_taylor *taylor); // safe when zeroed, and after a failed init

// Expands about the point where the nodes have the ranges `at_centre`.
void ps_taylor_expand(ps_taylor *taylor, const ps_interval *at_centre);

// Bounds on a node's slopes while the unknown is `offset` from that point: those from the point
// itself, or with `throughout` those between any two.
ps_interval ps_taylor_slopes(const ps_taylor *taylor, int node, ps_interval offset,
                             bool throughout);

#endif
