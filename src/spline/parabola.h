// The parabolic spline within one gap. Two parabolas leave its ends with slope 1 and meet in the
// middle: at distance s from the nearer knot the spline is s + 2a s^2 from that knot's prime,
// where a = length - 1. The vector kernels repeat these operations exactly.
#ifndef PS_SPLINE_PARABOLA_H
#define PS_SPLINE_PARABOLA_H

#include <math.h>

#include "primes/table.h"

// The spline near one argument. Its value is whole + part, kept apart so that no digit is lost.
typedef struct {
  double whole, part, slope, curvature;
} ps_point;

// The inverse at one argument, and the spline's slope there.
typedef struct {
  double x, slope;
} ps_preimage;

// Random arguments fall in either half of a gap, so these choose by arithmetic, not by branches:
// `side` is 1 in the first half and -1 in the second.

static inline ps_point ps_parabola(ps_gap gap, double x) {
  double t = x - gap.index, side = copysign(1, 0.5 - t), second = 0.5 - 0.5 * side;
  double s = t - second, bend = 2 * (gap.length - 1) * fabs(s);
  return (ps_point){gap.prime, second * gap.length + s * (1 + bend), 1 + 2 * bend,
                    (t < 0.5 ? 4 : -4) * (gap.length - 1)};
}

static inline ps_preimage ps_parabola_inverse(ps_gap gap, double y) {
  double u = y - gap.prime, side = copysign(1, 0.5 * gap.length - u), second = 0.5 - 0.5 * side;
  double v = u - second * gap.length, slope = sqrt(1 + 8 * (gap.length - 1) * fabs(v));
  return (ps_preimage){(gap.index + second) + 2 * v / (1 + slope), slope};
}

#endif
