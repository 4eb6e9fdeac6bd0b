// An equation multiplied out into a polynomial with integer coefficients, whatever way it was
// written. Fractions are cleared and square roots squared away, so the polynomial vanishes at
// every solution, and perhaps elsewhere too.
#ifndef PS_EXPR_POLYNOMIAL_H
#define PS_EXPR_POLYNOMIAL_H

#include "expr/poly_ring.h"
#include "expr/tape.h"

typedef struct {
  int variable_count, term_count;
  int variables[PS_MAX_VARIABLES]; // nodes: unknowns, and opaque parts such as 2^n or p(n)
  ps_term terms[];
} ps_polynomial;

// *polynomial is for free(). It is NULL if the expansion is too large, or is 0. Its coefficients
// have no common factor.
ps_status ps_multiply_out(const ps_tape *tape, int equation, ps_polynomial **polynomial);

// The same for any node, which equals *polynomial / *denominator wherever it is defined. NULL too
// if it divides by more than a constant.
ps_status ps_expand_node(const ps_tape *tape, int node, ps_polynomial **polynomial,
                         ps_int128 *denominator);

// In [0, modulus).
static inline uint64_t ps_modulo(ps_int128 a, uint64_t modulus) {
  int64_t rest = a == (int64_t)a ? (int64_t)a % (int64_t)modulus : (int64_t)(a % modulus);
  return rest < 0 ? (uint64_t)rest + modulus : (uint64_t)rest;
}

// A term's value modulo `modulus` < 2^63, given its variables' values.
uint64_t ps_term_modulo(const ps_term *term, int variable_count, const int64_t *values,
                        uint64_t modulus);

#endif
