// A homogeneous form of degree n about some centre, that equals a constant m, in about m^(1/n)
// steps and a few for each bit of the box.
#ifndef PS_NUMBER_CURVES_THUE_H
#define PS_NUMBER_CURVES_THUE_H

#include "number/curves/points.h"

// It declines a power of a linear form, and lines that miss the origin.
ps_curve_solver ps_solve_thue;

#endif
