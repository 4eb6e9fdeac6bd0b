// The tape at a point in exact rational arithmetic. Where a value is irrational or too large,
// an interval stands in, so a verdict is either proved or withheld.
#ifndef PS_EXPR_EXACT_H
#define PS_EXPR_EXACT_H

#include "expr/tape.h"
#include "spline/spline.h"

// Real unknowns use `real`; integer and prime ones use `integer`.
typedef union {
  double real;
  int64_t integer;
} ps_coordinate;

typedef enum { PS_FAILS, PS_HOLDS, PS_UNSURE } ps_verdict;

typedef struct ps_exact ps_exact; // one thread's workspace

// is_real[i] says which member unknown i uses; it is copied. NULL without memory.
ps_exact *ps_exact_new(const ps_tape *tape, const bool *is_real, ps_cursor *cursor,
                       const ps_watch *watch);
void ps_exact_free(ps_exact *exact);

// Do all the constraints hold at x? One that is undefined there fails.
ps_status ps_exact_check(ps_exact *exact, const ps_coordinate *x, ps_verdict *verdict);
// Whether a constraint's last verdict, either way, takes a number past 2^64 for prime by the BPSW
// test.
bool ps_exact_rests_on_bpsw(const ps_exact *exact, int constraint);

// The estimated nanoseconds that long numbers, tests and factorings have taken since it was last
// asked.
double ps_exact_take_work(ps_exact *exact);

// For callers that want single constraints or nodes. The first keeps numbers to 256 bits, and
// longer ones as an interval with a residue; the second goes up to PS_MAX_BITS.
ps_status ps_exact_evaluate(ps_exact *exact, const ps_coordinate *x);
ps_status ps_exact_evaluate_fully(ps_exact *exact, const ps_coordinate *x);
ps_verdict ps_exact_verdict(const ps_exact *exact, int constraint);
ps_number ps_exact_node(const ps_exact *exact, int node); // lasts until the next evaluation

#endif
