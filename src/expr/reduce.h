// Remainders of values that are too long to hold. The expression is gone through again, with its
// sums, products, powers and factorials taken modulo the divisor.
#ifndef PS_EXPR_REDUCE_H
#define PS_EXPR_REDUCE_H

#include "expr/effort.h"
#include "expr/function.h"

typedef struct ps_reducer {
  const ps_tape *tape;
  const ps_number *numbers; // of the nodes so far
  bool *seen;               // one for each node, all false between calls
} ps_reducer;

// These are false if they cannot tell, or fail; a failure is left in call->status.

// Argument k % divisor, for a divisor that is not 0.
bool ps_reduce(ps_exact_call *call, int k, ps_rational divisor, ps_rational *rest);

// base^(argument k) % m, for m >= 1 and an argument that is an integer and not negative.
bool ps_reduce_power(ps_exact_call *call, ps_big base, int k, ps_big m, ps_big *rest);

// Factors n >= 1 for a call, which then may rest on the BPSW test.
bool ps_factor_for(ps_exact_call *call, ps_big n, ps_big_factors *factors);

// n! % m, for a call.
bool ps_factorial_for(ps_exact_call *call, ps_big n, ps_big m, ps_big *rest);

static inline ps_big ps_totient(ps_arena *arena, ps_big n, const ps_big_factors *of_n) {
  for (int i = 0; i < of_n->count; i++)
    n = ps_big_subtract(arena, n, ps_big_floor(arena, n, of_n->factors[i].prime));
  return n;
}

#endif
