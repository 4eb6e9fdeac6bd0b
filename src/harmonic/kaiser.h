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

// The first cell of the bump around `position`. *t is the offset from the middle of its own cell.
PS_INLINE double ps_bump_place(ps_wide position, double *t) {
  double below = floor(position.hi);
  *t = (position.hi - below - 0.5) + position.lo;
  return below + 1 - PS_BUMP_WIDTH / 2.0;
}

// The weights of that cell and those after it.
PS_INLINE void ps_bump_shares(const ps_bump *bump, double t,
                              ps_lanes weights[PS_BUMP_WIDTH / PS_LANES]) {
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
}

// Both at once.
PS_INLINE double ps_bump_weights(const ps_bump *bump, ps_wide position,
                                 ps_lanes weights[PS_BUMP_WIDTH / PS_LANES]) {
  double t, first = ps_bump_place(position, &t);
  ps_bump_shares(bump, t, weights);
  return first;
}

PS_INLINE void ps_add_bump(const ps_lanes weights[PS_BUMP_WIDTH / PS_LANES], double height,
                           double *cells) {
  PS_UNROLLED for (int k = 0; k < PS_BUMP_WIDTH / PS_LANES; k++, cells += PS_LANES)
      PS_SET_LANES(cells, PS_LANES_AT(cells) + weights[k] * height);
}

// Adds `count` bumps that start at the same cell, through their moments. PS_LANES divides `count`.
PS_INLINE void ps_add_bumps(const ps_bump *bump, const double *t, const double *heights,
                            size_t count, double *cells) {
  enum { HALF = PS_BUMP_TERMS / 2 };
  for (int parity = 0; parity < 2; parity++) {
    ps_lanes moments[HALF] = {{0}}, left[2] = {{0}};
    for (size_t j = 0; j < count; j += PS_LANES) {
      ps_lanes offset = PS_LANES_AT(t + j), power = PS_LANES_AT(heights + j);
      if (parity == 1) power *= offset;
      PS_UNROLLED for (int k = 0; k < HALF; k++) moments[k] += power, power *= offset * offset;
    }
    PS_UNROLLED for (int k = HALF - 1; k >= 0; k--) {
      const double *terms = bump->terms[2 * k + parity];
      left[0] += PS_LANES_AT(terms) * PS_SUM_OF_LANES(moments[k]);
      left[1] += PS_LANES_AT(terms + PS_LANES) * PS_SUM_OF_LANES(moments[k]);
    }
    for (int cell = 0; cell < PS_BUMP_WIDTH / 2; cell++) {
      double share = left[cell / PS_LANES][cell % PS_LANES];
      cells[cell] += share;
      cells[PS_BUMP_WIDTH - 1 - cell] += parity == 1 ? -share : share;
    }
  }
}

#endif
