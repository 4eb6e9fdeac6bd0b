// What precise.c and precise_rows.c share.
#ifndef PS_EXPR_PRECISE_WORKSPACE_H
#define PS_EXPR_PRECISE_WORKSPACE_H

#include "expr/precise.h"

struct ps_precise {
  const ps_tape *tape;
  ps_cursor *cursor;
  ps_meter meter;
  ps_watch watch;       // the meter, for `exact`
  ps_precision scratch; // emptied after each node
  ps_arena kept, kept_at_point;

  ps_coordinate *point;
  ps_exact *exact; // for the nodes that do not vary; made and run when first needed
  bool exact_is_current, has_slopes;

  bool *varies, *is_real;                 // by node, and by unknown
  ps_ball *value, *by_a, *by_b, *adjoint; // by node
  ps_ball *x, *row, *at_point;            // by unknown, and by equation
  int *scale;
};

// Accounts for so many operations on balls, and forgets their results.
ps_status ps_precise_clear(ps_precise *precise, double operations);

#endif
