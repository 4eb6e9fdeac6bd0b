// An equation's polynomial as a curve in two of its unknowns, y and z, with the others fixed.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_CURVE_H
#define PS_SOLVE_COMPLETE_DISCRETE_CURVE_H

#include "solve/complete/discrete/shape.h"

enum { PS_MAX_MONOMIALS = 32 };

typedef struct {
  int y_power, z_power;
  bool varies; // its coefficient depends on the other unknowns
} ps_monomial;

typedef struct {
  const ps_polynomial *polynomial;
  int y, z;
  int y_degree, z_degree, monomial_count;
  ps_monomial monomials[PS_MAX_MONOMIALS];
  uint8_t monomial_of_term[PS_MAX_TERMS];
  int64_t values[PS_MAX_VARIABLES]; // of the polynomial's variables in this row; 1 for y and z
} ps_curve;

#endif
