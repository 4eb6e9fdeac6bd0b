// li(x) = Ei(t) with t = ln x. Where e^t is a factor, x itself stands for it, since the rounding
// of t would cost |t| ulps.
#include "special/li.h"

#include <float.h>
#include <math.h>

#include "special/constants.h"

// Ei(t) for moderate t. All terms are positive where t is.
static double power_series(double t) {
  double power = t, sum = t; // power = t^k / k!
  for (int k = 2; fabs(power) > DBL_EPSILON * fabs(sum); k++) {
    double reciprocal = 1.0 / k;
    power *= t * reciprocal;
    sum += power * reciprocal;
  }
  return PS_EULER_GAMMA + log(fabs(t)) + sum;
}

// Ei(t) / e^t for t > 40, where the smallest term is under an ulp.
static double asymptotic_series(double t) {
  double sum = 1;
  for (int k = t > 100 ? 16 : 40; k > 0; k--) sum = 1 + sum * (k / t);
  return sum / t;
}

// Ei(t) / e^t for t < -1.5, summed from its tail.
static double continued_fraction(double t) {
  double tail = 0;
  for (int k = 8 + (int)(110 / -t); k > 0; k--) tail = k * k / (t - (2 * k + 1) - tail);
  return 1 / (t - 1 - tail);
}

double ps_li(double x) {
  if (!(x >= 0)) return NAN;
  if (x == 0 || isinf(x)) return fabs(x);
  double t = log(x);
  if (t < -1.5) return x * continued_fraction(t);
  return t > 40 ? x * asymptotic_series(t) : power_series(t);
}

double ps_Li(double x) {
  const double li_of_2 = 1.04516378011749278484;
  return x == 2 ? 0 : ps_li(x) - li_of_2;
}
