// A system together with what follows from it and shows bounds better: its polynomials multiplied
// out, what is left of them when unknowns are eliminated, discriminants, and bounds from divisors.
#ifndef PS_SOLVE_SIMPLIFY_CONSEQUENCES_H
#define PS_SOLVE_SIMPLIFY_CONSEQUENCES_H

#include "expr/enclosure.h"
#include "solve/problem.h"
#include "solve/simplify/reduction.h"

// Both tapes have the problem's unknowns, and every solution in the box meets their constraints.
typedef struct {
  ps_writer given; // the problem's constraints, with the values of the unknowns that the box fixes
  ps_writer all;   // those and their consequences
  ps_reduction reduction;
  ps_enclosure on_given, on_all;
} ps_consequences;

// They must be zeroed, and then stay where they are. After a failure they still need
// ps_consequences_free. Adds the estimated nanoseconds to *work.
ps_status ps_derive(ps_consequences *consequences, const ps_problem *problem,
                    const ps_interval *box, ps_cursor *cursor, double *work);
void ps_consequences_free(ps_consequences *consequences);

#endif
