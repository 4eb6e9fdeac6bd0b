// A node as a constant plus exact multiples of "atoms": the unknowns, and the nodes at which
// linearity ends. So 2*(x - y/3) + x^2 has the atoms x, y and x^2.
#ifndef PS_EXPR_LINEAR_FORM_H
#define PS_EXPR_LINEAR_FORM_H

#include "expr/exact.h"

typedef struct {
  int atom;
  ps_rational weight; // 0 if the atom cancels
} ps_multiple;

// Give it a tape, which need not be finished, and an arena for the numbers. It is used again and
// again, and then needs ps_linear_form_free.
typedef struct {
  const ps_tape *tape;
  ps_arena *arena;
  // Optional: nodes that do not vary count as constants, with their last values in `exact`.
  const bool *varies;
  const ps_exact *exact;

  ps_rational constant;
  int count;
  ps_multiple *terms; // by rising atom
  size_t capacity;
} ps_linear_form;

ps_status ps_linear_form_read(ps_linear_form *form, int node);
void ps_linear_form_free(ps_linear_form *form);

// Multiplies the form by the positive number that makes its weights whole and coprime.
void ps_linear_form_make_primitive(ps_linear_form *form);

#endif
