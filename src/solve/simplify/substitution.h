// Finds the discrete unknowns that an equation defines, and takes them out of the constraints.
#ifndef PS_SOLVE_SIMPLIFY_SUBSTITUTION_H
#define PS_SOLVE_SIMPLIFY_SUBSTITUTION_H

#include "expr/enclosure.h"
#include "expr/writer.h"
#include "solve/complete/cell.h"

// Each substitution goes over the whole tape, so it is left alone past this many nodes.
enum { PS_MOST_REWRITTEN = 10000 };

// The nodes below are those of `writer`, whose tape is never finished.
typedef struct {
  ps_writer writer;
  int defined_count;
  int *definitions; // by unknown: its value in the unknowns that remain, or -1
  // In the problem's order. A node of -1 marks an equation that became a definition.
  ps_constraint *constraints;
} ps_substitution;

// `enclosure` is for the problem's tape. The substitution must be zeroed, and after a failure it
// still needs ps_substitution_free.
ps_status ps_substitute(ps_substitution *substitution, const ps_problem *problem,
                        const ps_list *cells, ps_enclosure *enclosure);
void ps_substitution_free(ps_substitution *substitution);

#endif
