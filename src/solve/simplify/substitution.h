// Takes unknowns that an equation defines out of the constraints. The caller says which.
#ifndef PS_SOLVE_SIMPLIFY_SUBSTITUTION_H
#define PS_SOLVE_SIMPLIFY_SUBSTITUTION_H

#include "expr/writer.h"

// Each substitution goes over the whole tape, so it is left alone past this many nodes.
enum { PS_MOST_REWRITTEN = 10000 };

// The nodes below are those of `writer`, whose tape is never finished.
typedef struct {
  const ps_tape *given;
  ps_writer writer;
  int defined_count;
  int *definitions; // by unknown: its value in the unknowns that remain, or -1
  // In the given order. A node of -1 marks an equation that became a definition.
  ps_constraint *constraints;

  // Scratch, for a chooser too.
  ps_linear_form form;
  bool *marks; // by node
  int *map;
  size_t mark_capacity, map_capacity;
} ps_substitution;

// It must be zeroed, and then stay where it is. After a failure it still needs
// ps_substitution_free.
ps_status ps_substitution_init(ps_substitution *s, const ps_tape *given);
void ps_substitution_free(ps_substitution *s);

// Sees equation e as `form`, which it may scale. Sets *place to the term of the unknown that the
// equation is to define, or leaves it -1. That unknown must not be within another atom.
typedef ps_status ps_chooser(void *context, int e, int *place);

// Goes through the equations until nothing more is chosen.
ps_status ps_substitute(ps_substitution *s, ps_chooser *choose, void *context);

ps_status ps_clear_marks(ps_substitution *s);
void ps_mark_atoms(ps_substitution *s);    // of `form`, other than unknowns
void ps_mark_operands(ps_substitution *s); // of marked nodes, and theirs in turn

#endif
