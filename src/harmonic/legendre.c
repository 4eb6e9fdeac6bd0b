#include "harmonic/legendre.h"

#include "harmonic/phase.h"

static double next_legendre(int k, double t, double last, double before) {
  return ((2 * k - 1) * t * last - (k - 1) * before) * (1.0 / k);
}

static double legendre_with_slope(int degree, double t, double *slope) {
  double before = 1, last = t;
  for (int k = 2; k <= degree; k++) {
    double next = next_legendre(k, t, last, before);
    before = last;
    last = next;
  }
  *slope = degree * (before - t * last) / ((1 - t) * (1 + t));
  return last;
}

void ps_gauss_rule(int count, double *nodes, double *weights) {
  for (int i = 0; i < count; i++) {
    double t = -cos(PS_TWO_PI / 2 * (i + 0.75) / (count + 0.5)), slope;
    for (int step = 0; step < 5; step++) {
      double value = legendre_with_slope(count, t, &slope);
      t -= value / slope;
    }
    nodes[i] = t;
    weights[i] = 2 / ((1 - t) * (1 + t) * slope * slope);
  }
}

void ps_legendre_values(double t, int count, double *values) {
  values[0] = 1;
  values[1] = t;
  for (int k = 2; k < count; k++) values[k] = next_legendre(k, t, values[k - 1], values[k - 2]);
}

// The recurrence is stable upward while k <= z. Past that, the ratios j_k / j_{k-1} are found
// downward, as a continued fraction.
void ps_spherical_bessel(double z, double j[PS_LEGENDRE_TERMS]) {
  int upward = (int)fmin(z, PS_LEGENDRE_TERMS - 1);
  j[0] = z > 0 ? sin(z) / z : 1;
  if (upward >= 1) j[1] = (j[0] - cos(z)) / z;
  for (int k = 2; k <= upward; k++) j[k] = (2 * k - 1) / z * j[k - 1] - j[k - 2];
  if (upward == PS_LEGENDRE_TERMS - 1) return;
  double ratio = 0;
  for (int k = PS_LEGENDRE_TERMS + upward; k > upward; k--) {
    ratio = z / (2 * k + 1 - z * ratio);
    if (k < PS_LEGENDRE_TERMS) j[k] = ratio;
  }
  for (int k = upward + 1; k < PS_LEGENDRE_TERMS; k++) j[k] *= j[k - 1];
}
