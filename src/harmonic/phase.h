// Points on the unit circle. Angles are in turns, so that reducing them is exact, and a "rate"
// is a frequency in turns per unit.
#ifndef PS_HARMONIC_PHASE_H
#define PS_HARMONIC_PHASE_H

#include "harmonic/wide.h"
#include "special/constants.h"

// Up to this many radians, frequency times position keeps its phase to 1e-11.
#define PS_MAX_PHASE 1e20

typedef struct {
  double re, im;
} ps_complex;

PS_INLINE ps_complex ps_times(ps_complex a, ps_complex b) {
  return (ps_complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

PS_INLINE ps_complex ps_plus(ps_complex a, ps_complex b) {
  return (ps_complex){a.re + b.re, a.im + b.im};
}

PS_INLINE ps_complex ps_scaled(ps_complex a, double factor) {
  return (ps_complex){a.re * factor, a.im * factor};
}

// The rate of an angular frequency.
ps_wide ps_rate(double frequency);

// exp(2 pi i turns)
ps_complex ps_circle(double turns);

// exp(2 pi i a b)
ps_complex ps_circle_of_product(ps_wide a, ps_wide b);

// re[j] + i im[j] = exp(2 pi i factor values[j])
void ps_circle_of_products(bool avx2, ps_wide factor, const ps_wide *values, size_t count,
                           double *re, double *im);

#endif
