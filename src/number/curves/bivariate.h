// Polynomials in y and z, with integer coefficients of any size in an arena.
#ifndef PS_NUMBER_CURVES_BIVARIATE_H
#define PS_NUMBER_CURVES_BIVARIATE_H

#include "number/curves/univariate.h"

// The degrees are bounds until ps_bivariate_trimmed has made them exact. Those of 0 are -1.
typedef struct {
  int y_degree, z_degree, degree, stride;
  ps_big *c; // of y^i z^j at i + stride j
} ps_bivariate;

// Of zeros, to be filled and trimmed. Without memory `c` is NULL.
ps_bivariate ps_bivariate_new(ps_arena *arena, int y_degree, int z_degree);
ps_bivariate ps_bivariate_trimmed(ps_bivariate p);

static inline ps_big ps_coefficient(ps_bivariate p, int i, int j) {
  return i <= p.y_degree && j <= p.z_degree ? p.c[i + p.stride * j] : ps_integer(0);
}

// What multiplies z^j, in p's own memory.
static inline ps_univariate ps_bivariate_row(ps_bivariate p, int j) {
  return ps_univariate_trimmed((ps_univariate){p.y_degree, p.c + p.stride * j});
}

ps_univariate ps_bivariate_at(ps_arena *arena, ps_bivariate p, ps_big y); // a polynomial in z
// The terms of the highest degree, as a polynomial in z / y.
ps_univariate ps_leading_form(ps_arena *arena, ps_bivariate p);
// Whether p is that form in y + shift[0] and z + shift[1], plus a constant. All may be fractions.
bool ps_is_shifted_form(ps_arena *arena, ps_bivariate p, ps_rational shift[2],
                        ps_rational *constant);

// A basis of the integer plane: (y, z) is u times `across` plus v times `along`.
typedef struct {
  int64_t across[2], along[2];
} ps_basis;

// For a vector whose coordinates are coprime, and above INT64_MIN.
ps_basis ps_basis_along(ps_arena *arena, int64_t y, int64_t z);
ps_bivariate ps_bivariate_in_basis(ps_arena *arena, ps_bivariate p, const ps_basis *basis);

#endif
