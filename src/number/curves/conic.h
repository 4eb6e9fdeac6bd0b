// Ellipses, parabolas, and hyperbolas whose asymptotes are irrational. The other quadratics have
// a linear factor, up to a constant: see product.h.
#ifndef PS_NUMBER_CURVES_CONIC_H
#define PS_NUMBER_CURVES_CONIC_H

#include "number/curves/points.h"

ps_curve_solver ps_solve_conic;

#endif
