// Fresnel's integrals C and S tend to 1/2 and oscillate, so their differences lose digits. The
// auxiliary function G(z) = exp(-i z^2) times the integral of exp(i s^2) from z to infinity does
// neither: it falls smoothly, like i / 2z.
#include "harmonic/fresnel.h"

// The integral of exp(i s^2) over s > 0 is this times 1 + i.
#define HALF_LINE 0.62665706865775012560

static ps_complex at_angle(double radians) { return (ps_complex){cos(radians), sin(radians)}; }

// From G' = -1 - 2izG.
static ps_complex auxiliary_by_series(double z) {
  ps_complex sum = {0, 0}, term = {-z, 0};
  for (int k = 3; fabs(term.re) + fabs(term.im) > 1e-18; k += 2) {
    sum = ps_plus(sum, term);
    term = ps_times(term, (ps_complex){0, -2 * z * z / k});
  }
  return ps_plus(sum, ps_times((ps_complex){HALF_LINE, HALF_LINE}, at_angle(-z * z)));
}

// The even part of Laplace's continued fraction for erfc:
// G = z / (1 - 2iz^2 - 1*2 / (5 - 2iz^2 - 3*4 / (9 - 2iz^2 - ...))).
static ps_complex auxiliary_by_fraction(double z) {
  ps_complex rest = {0, 0};
  for (int k = 3 + (int)(200 / (z * z)); k >= 0; k--) {
    ps_complex below = {4 * k + 1 - rest.re, -2 * z * z - rest.im};
    double above = k > 0 ? (2.0 * k - 1) * 2 * k : z;
    rest = ps_scaled((ps_complex){below.re, -below.im},
                     above / (below.re * below.re + below.im * below.im));
  }
  return rest;
}

// The integral from t outward, away from the point where the phase is stationary, times sqrt(bend).
// It is counted negative on the left of that point.
static ps_complex outward(double slope, double bend, double t, bool *on_left) {
  double z = (slope + 2 * bend * t) / (2 * sqrt(bend));
  *on_left = z < 0;
  z = fmin(fabs(z), 1e70);
  ps_complex auxiliary = z < 1.6 ? auxiliary_by_series(z) : auxiliary_by_fraction(z);
  return ps_scaled(ps_times(auxiliary, at_angle((slope + bend * t) * t)), *on_left ? -1 : 1);
}

static ps_complex rising_chirp_integral(double slope, double bend, double from, double to) {
  bool starts_left, ends_left;
  ps_complex sum = ps_plus(outward(slope, bend, from, &starts_left),
                           ps_scaled(outward(slope, bend, to, &ends_left), -1));
  if (starts_left && !ends_left) {
    ps_complex whole_line = {2 * HALF_LINE, 2 * HALF_LINE};
    sum = ps_plus(sum, ps_times(whole_line, at_angle(-slope * slope / (4 * bend))));
  }
  return ps_scaled(sum, 1 / sqrt(bend));
}

ps_complex ps_chirp_integral(double slope, double bend, double from, double to) {
  if (bend > 0) return rising_chirp_integral(slope, bend, from, to);
  ps_complex conjugate = rising_chirp_integral(-slope, -bend, from, to);
  return (ps_complex){conjugate.re, -conjugate.im};
}
