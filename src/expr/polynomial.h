// An equation multiplied out into a polynomial with integer coefficients, whatever way it was
// written. Fractions are cleared and square roots squared away, so the polynomial vanishes at
// every solution, and perhaps elsewhere too.
#ifndef PS_EXPR_POLYNOMIAL_H
#define PS_EXPR_POLYNOMIAL_H

#include "expr/tape.h"

enum { PS_MAX_VARIABLES = 16, PS_MAX_TERMS = 256 };

typedef struct {
  ps_int128 coefficient;
  uint8_t power[PS_MAX_VARIABLES];
} ps_term;

typedef struct {
  int variable_count, term_count;
  int variables[PS_MAX_VARIABLES]; // nodes: unknowns, and opaque parts such as 2^n or p(n)
  ps_term terms[];                 // their coefficients have no common factor
} ps_polynomial;

// *polynomial is for free(). It is NULL if the expansion is too large, or is 0.
ps_status ps_multiply_out(const ps_tape *tape, int equation, ps_polynomial **polynomial);

// In [0, modulus).
static inline uint64_t ps_modulo(ps_int128 a, uint64_t modulus) {
  int64_t rest = a == (int64_t)a ? (int64_t)a % (int64_t)modulus : (int64_t)(a % modulus);
  return rest < 0 ? (uint64_t)rest + modulus : (uint64_t)rest;
}

// A term's value modulo `modulus` < 2^63, given its variables' values.
uint64_t ps_term_modulo(const ps_term *term, int variable_count, const int64_t *values,
                        uint64_t modulus);

#endif
