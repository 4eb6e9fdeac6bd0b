// The Kaiser-Bessel bump, which carries values between a point and the nearest cells of a grid.
// Frequencies up to a quarter of a turn per cell survive the trip to about 1e-14.
#ifndef PS_HARMONIC_KAISER_H
#define PS_HARMONIC_KAISER_H

#include "harmonic/wide.h"

enum { PS_BUMP_WIDTH = 16, PS_BUMP_TERMS = 18 };

// Taylor coefficients about the middle of each cell of the left half.
typedef struct {
  double terms[PS_BUMP_TERMS][PS_BUMP_WIDTH / 2];
} ps_bump;

void ps_bump_init(ps_bump *bump);

// The bump's Fourier transform at a rate of at most 1/4.
double ps_bump_transform(double rate);

// The weights of the cells first, first + 1, ... for a point at `position`. Returns `first`.
PS_INLINE double ps_bump_weights(const ps_bump *bump, ps_wide position,
                                 ps_lanes weights[PS_BUMP_WIDTH / PS_LANES]) {
  double below = floor(position.hi), t = (position.hi - below - 0.5) + position.lo;
  // The bump is even, so the right half is the left half at -t, in reverse.
  PS_UNROLLED for (int part = 0; part < 2; part++) {
    ps_lanes even = {0}, odd = {0};
    PS_UNROLLED for (int k = PS_BUMP_TERMS - 2; k >= 0; k -= 2) {
      even = even * (t * t) + PS_LANES_AT(bump->terms[k] + PS_LANES * part);
      odd = odd * (t * t) + PS_LANES_AT(bump->terms[k + 1] + PS_LANES * part);
    }
    ps_lanes mirrored = even - odd * t;
    weights[part] = even + odd * t;
    weights[3 - part] = (ps_lanes){mirrored[3], mirrored[2], mirrored[1], mirrored[0]};
  }
  return below + 1 - PS_BUMP_WIDTH / 2.0;
}

PS_INLINE void ps_add_bump(const ps_lanes weights[PS_BUMP_WIDTH / PS_LANES], double height,
                           double *cells) {
  PS_UNROLLED for (int k = 0; k < PS_BUMP_WIDTH / PS_LANES; k++, cells += PS_LANES)
      PS_SET_LANES(cells, PS_LANES_AT(cells) + weights[k] * height);
}

#endif
