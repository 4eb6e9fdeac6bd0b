// A nonlinear vertex between two parallel planes, which lie as close together as is cheap to find.
#ifndef PS_EXPR_BAND_H
#define PS_EXPR_BAND_H

#include "expr/network.h"

// The vertex is value + sum of slope[k] (operand k - at[k]) + square (2 t^2 - 1), give or take
// `bend`. Here t is the place of a polynomial's base in its range, from -1 to 1.
typedef struct {
  double value, slope[2], at[2], square, bend; // the bend may be infinite or NaN
} ps_band;

// The radius that goes with ps_middle.
static inline double ps_radius(ps_interval x, double middle) {
  return ps_max(x.hi - middle, middle - x.lo) * (1 + 2 * DBL_EPSILON);
}

// For a vertex with a base, by which slope[0] is.
ps_band ps_polynomial_band(const ps_network *network, const ps_vertex *vertex,
                           const ps_interval *range);

// Vertex v is any other operation, on bounded operands. `range` is left as it was.
ps_band ps_operation_band(const ps_network *network, int v, ps_cursor *cursor, ps_interval *range,
                          ps_trouble *trouble);

#endif
