// What the files that build a tape share.
#ifndef PS_EXPR_BUILDER_H
#define PS_EXPR_BUILDER_H

#include "expr/tape.h"

struct ps_tape_builder {
  size_t node_capacity, constant_capacity, constraint_capacity;
  int *slots; // a hash table of node + 1, so that an expression is stored once
  size_t slot_count;
  ps_arithmetic arithmetic; // holds the constants' digits
  int *sweeps;
  size_t *sweep_starts;
};

// The node equal to `wanted`, added if it is new.
ps_status ps_tape_store(ps_tape *tape, ps_node wanted, int *node);
// `number` must be defined, and `value` is what floating point should use for it.
ps_status ps_tape_store_constant(ps_tape *tape, ps_number number, double value, int *node);

ps_status ps_tape_mark_optional(ps_tape *tape);
ps_status ps_tape_plan_sweeps(ps_tape *tape);

#endif
