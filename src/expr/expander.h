// Nodes of a tape multiplied out into quotients of polynomials, which share their variables.
#ifndef PS_EXPR_EXPANDER_H
#define PS_EXPR_EXPANDER_H

#include "expr/poly_ring.h"
#include "expr/tape.h"

enum { PS_MAX_EXPANDED = 400 }; // nodes; they are looked up one by one

typedef struct {
  ps_poly top, bottom;
} ps_ratio;

typedef struct {
  const ps_tape *tape;
  ps_poly_ring ring;
  int variable_count;
  int variables[PS_MAX_VARIABLES]; // nodes: unknowns, and opaque parts such as 2^n or p(n)
  int expanded_count, expanded_nodes[PS_MAX_EXPANDED];
  ps_ratio expanded[PS_MAX_EXPANDED];
} ps_expander;

ps_expander *ps_expander_new(const ps_tape *tape); // NULL without memory
void ps_expander_free(ps_expander *e);

// Each call clears e->ring.failed, and sets it if the result is of no use. Earlier results stay
// good.

// Equal to the node wherever that is defined.
ps_ratio ps_expander_ratio(ps_expander *e, int node);
// The same for a node that divides by constants alone: then it is true, and *bottom is positive.
bool ps_expander_whole_multiple(ps_expander *e, int node, ps_poly *top, ps_int128 *bottom);

// Vanishes wherever the node does, and perhaps elsewhere too: fractions are cleared, square roots
// squared away, and the coefficients have no common factor.
ps_poly ps_expander_numerator(ps_expander *e, int node);

#endif
