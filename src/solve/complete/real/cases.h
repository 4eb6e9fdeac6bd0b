// A root where a function steps, as floor(x) + x = 4 has at 2, cannot be isolated. But on each side
// of the step, and on the step itself, the problem is a smooth one with one more constraint.
#ifndef PS_SOLVE_COMPLETE_REAL_CASES_H
#define PS_SOLVE_COMPLETE_REAL_CASES_H

#include "expr/enclosure.h"
#include "expr/writer.h"

// A call that steps where its discriminant passes the integer `at`.
typedef struct {
  int node, operand; // the operand is -1 where the discriminant is made of both
  int64_t at;
} ps_step_site;

// After a ps_enclose: the first call that may step, if it does so once and is of a known kind.
bool ps_find_step(const ps_enclosure *enclosure, ps_step_site *site);

// The tape below the step, on it or above it, for a `side` of -1, 0 or 1. Their solutions are
// disjoint, and within the enclosed box they are all those of the tape.
ps_status ps_write_step_case(ps_writer *w, const ps_tape *tape, ps_step_site site, int side);

#endif
