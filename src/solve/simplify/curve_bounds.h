// Bounds on all the integer points of a plane curve, where divisors or squares give them.
#ifndef PS_SOLVE_SIMPLIFY_CURVE_BOUNDS_H
#define PS_SOLVE_SIMPLIFY_CURVE_BOUNDS_H

#include "base/status.h"
#include "expr/poly_ring.h"

typedef enum { PS_AN_INTEGER, PS_A_PRIME, PS_A_PRIME_POWER } ps_integer_kind; // the last may be 1

// For a polynomial in the variables y and z alone: at each of its integer zeros, |y| <= bounds[0]
// and |z| <= bounds[1]. They may be infinite.
ps_status ps_bound_curve(ps_poly curve, int y, int z, ps_integer_kind z_kind, double bounds[2]);

#endif
