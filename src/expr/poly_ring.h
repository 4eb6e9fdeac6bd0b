// Arithmetic on small polynomials with integer coefficients, which are immutable and live in an
// arena. What outgrows the limits sets `failed`, and gives a harmless value.
#ifndef PS_EXPR_POLY_RING_H
#define PS_EXPR_POLY_RING_H

#include "number/rational.h"

enum { PS_MAX_VARIABLES = 16, PS_MAX_TERMS = 256 };

typedef struct {
  ps_int128 coefficient; // below 2^126 in size, and not 0
  uint8_t power[PS_MAX_VARIABLES];
} ps_term;

// Unlike terms, in no order. Zero has none.
typedef struct {
  int count;
  const ps_term *terms;
} ps_poly;

// Starts zeroed. `failed` may be cleared, and earlier results stay good.
typedef struct {
  ps_arena arena;
  bool failed;
  int pending_count; // the sum being collected
  ps_term pending[PS_MAX_TERMS];
} ps_poly_ring;

// Adds a term to the pending sum, which ps_poly_collected hands over.
void ps_poly_collect(ps_poly_ring *ring, ps_term term);
ps_poly ps_poly_collected(ps_poly_ring *ring);

ps_poly ps_poly_constant(ps_poly_ring *ring, ps_int128 value);
ps_poly ps_poly_monomial(ps_poly_ring *ring, int variable, int power);
ps_poly ps_poly_product(ps_poly_ring *ring, ps_poly a, ps_poly b);
ps_poly ps_poly_power(ps_poly_ring *ring, ps_poly a, int n);
// a b + sign c d
ps_poly ps_poly_cross(ps_poly_ring *ring, ps_poly a, ps_poly b, int sign, ps_poly c, ps_poly d);

// The greatest common divisor of the coefficients and of `common`.
ps_int128 ps_poly_content(ps_poly a, ps_int128 common);
ps_poly ps_poly_divided(ps_poly_ring *ring, ps_poly a,
                        ps_int128 divisor); // which divides the content

int ps_poly_degree(ps_poly a, int variable); // 0 for zero
int ps_poly_total_degree(ps_poly a);
unsigned ps_poly_variables(ps_poly a); // a bit for each that occurs
ps_poly ps_poly_coefficient(ps_poly_ring *ring, ps_poly a, int variable, int power);

// a with top / bottom for the variable, times the power of bottom that clears the fractions.
ps_poly ps_poly_substitute(ps_poly_ring *ring, ps_poly a, int variable, ps_poly top,
                           ps_poly bottom);

// 4 A C - B^2 without its content, for a = A v^2 + B v + C.
ps_poly ps_poly_minus_discriminant(ps_poly_ring *ring, ps_poly a, int v);
// A polynomial without v that is 0 wherever a and b are, by Euclid's algorithm; 0 if that fails.
ps_poly ps_poly_eliminate(ps_poly_ring *ring, ps_poly a, ps_poly b, int v);

#endif
