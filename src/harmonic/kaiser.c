// The bump is I0(SHAPE sqrt(1 - (d / RADIUS)^2)) exp(-SHAPE) at a distance of d cells.
#include "harmonic/kaiser.h"

#include "harmonic/phase.h"

#define RADIUS (PS_BUMP_WIDTH / 2.0)
#define SHAPE 37.5 // just under 2 pi RADIUS 3/4, where the nearest alias begins

enum { BESSEL_TERMS = 60 };

// I0(2 sqrt(u)) is the sum of u^m / m!^2, and u is a quadratic in the offset t, so Horner's rule
// runs on polynomials in t.
static void expand_cell(ps_bump *bump, int cell) {
  double distance = RADIUS - 0.5 - cell, scale = SHAPE * SHAPE / (4 * RADIUS * RADIUS);
  double u[] = {scale * (RADIUS * RADIUS - distance * distance), -2 * scale * distance, -scale};
  double padded[2 + PS_BUMP_TERMS] = {0}, *sum = padded + 2;
  for (int m = BESSEL_TERMS; m > 0; m--) {
    for (int k = PS_BUMP_TERMS - 1; k >= 0; k--)
      sum[k] = (sum[k] * u[0] + sum[k - 1] * u[1] + sum[k - 2] * u[2]) / (m * m);
    sum[0] += 1;
  }
  for (int k = 0; k < PS_BUMP_TERMS; k++) bump->terms[k][cell] = sum[k] * exp(-SHAPE);
}

void ps_bump_init(ps_bump *bump) {
  for (int cell = 0; cell < PS_BUMP_WIDTH / 2; cell++) expand_cell(bump, cell);
}

// 2 RADIUS sinh(root) / root, times exp(-SHAPE), with the exponents subtracted exactly.
double ps_bump_transform(double rate) {
  double angle = PS_TWO_PI * RADIUS * rate, root = sqrt(SHAPE * SHAPE - angle * angle);
  return RADIUS * exp(-angle * angle / (SHAPE + root)) / root;
}
