// What steers both Gauss-Newton processes, toward a root and toward a least sum of squares: the
// paper's regularizer, and a trust region, without which the process can leap off to anywhere.
#ifndef PS_SOLVE_NEWTON_REGULARIZER_H
#define PS_SOLVE_NEWTON_REGULARIZER_H

#include "number/interval.h"

// A Newton step, unless the scaled Jacobian is nearly singular.
static const double PS_DEFAULT_EPS0 = 1e-10;

// The usual grades of a step, as shares of the gain foretold.
static const double PS_POOR_GAIN = 0.25, PS_GOOD_GAIN = 0.75;

// The root of eps^2 + tau eps = N rho, in the form that does not cancel. tau and rho are |J'J| and
// |J'f| in the maximum norm.
static inline double ps_regularizer(double tau, double rho, double n) {
  const double largest = 1e200; // far past any use, and safe from overflow
  double product = ps_min(n * rho, largest);
  return 2 * product / (sqrt(tau * tau + 4 * product) + tau);
}

// The N that makes the regularizer eps.
static inline double ps_n_for(double tau, double rho, double eps) {
  return eps * (eps + tau) / rho;
}

// After a step that removed the share `gain` of the sum of squares. A good one earns `growth`.
static inline double ps_next_radius(double radius, double length, double gain, double foretold,
                                    double growth) {
  const double overshot = -99; // the residuals grew tenfold, so the radius falls as much
  if (gain <= 0 || gain < PS_POOR_GAIN * foretold) return length * (gain < overshot ? 0.1 : 0.5);
  return gain < PS_GOOD_GAIN * foretold ? ps_min(radius, 2 * length) : growth * length;
}

#endif
