// Curves that say that a product is a constant, with one factor a polynomial in a linear form
// u = a y + b z. That covers y z + a y + b z = n, y^2 - z^2 = n, y^3 + z^3 = n, and every curve
// that is linear in z with a slope that varies. The factor goes through the constant's divisors.
#ifndef PS_NUMBER_CURVES_PRODUCT_H
#define PS_NUMBER_CURVES_PRODUCT_H

#include "number/curves/points.h"

ps_curve_solver ps_solve_product;

// The same with u = y, but it lists as (y, 0) each y that the divisors allow, and leaves z alone.
// So the powers of z may stand for any monomials in other integers.
ps_curve_solver ps_solve_first_factor;

// As a product, a conic or a Thue equation, whichever it is first found to be.
ps_curve_solver ps_solve_any_curve;

// The vectors with y > 0 at which the leading form is 0. There are at most p.degree <= 40.
int ps_rational_directions(ps_arena *arena, ps_bivariate p, ps_pair *directions);

#endif
