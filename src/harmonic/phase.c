#include "harmonic/phase.h"

enum { GROUP = 2 * PS_LANES };

// Taylor's series of sin(x)/x - 1 and cos(x) - 1 in x^2: exact to rounding for |x| <= pi/4.
static const double sine_terms[] = {
    -1.0 / 6,        1.0 / 120,        -1.0 / 5040,          1.0 / 362880,
    -1.0 / 39916800, 1.0 / 6227020800, -1.0 / 1307674368000, 1.0 / 355687428096000};
static const double cosine_terms[] = {
    -1.0 / 2,       1.0 / 24,        -1.0 / 720,         1.0 / 40320,
    -1.0 / 3628800, 1.0 / 479001600, -1.0 / 87178291200, 1.0 / 20922789888000};

PS_INLINE double series_in_square(const double terms[8], double square) {
  double sum = 0;
  PS_UNROLLED for (int k = 7; k >= 0; k--) sum = (sum + terms[k]) * square;
  return sum;
}

// Free of branches, so that a loop over it vectorizes.
PS_INLINE ps_complex circle(double turns) {
  double fraction = turns - ps_near_integer(turns);
  double quarters = ps_near_integer(4 * fraction);
  double x = (fraction - quarters / 4) * PS_TWO_PI;
  ps_complex near_one = {1 + series_in_square(cosine_terms, x * x),
                         x + x * series_in_square(sine_terms, x * x)};
  ps_complex power_of_i = {1 - fabs(quarters), quarters * (2 - fabs(quarters))};
  return ps_times(near_one, power_of_i);
}

PS_INLINE double turns_of_product(ps_wide a, ps_wide b) {
  ps_wide product = ps_wide_multiply(a, b);
  return (product.hi - ps_near_integer(product.hi)) + product.lo;
}

ps_wide ps_rate(double frequency) {
  const ps_wide turns_per_radian = {0x1.45f306dc9c883p-3, -0x1.6b01ec5417056p-57};
  return ps_wide_multiply(ps_widen(frequency), turns_per_radian);
}

ps_complex ps_circle(double turns) { return circle(turns); }

ps_complex ps_circle_of_product(ps_wide a, ps_wide b) { return circle(turns_of_product(a, b)); }

PS_KERNEL(circle_of_products,
          (ps_wide factor, const ps_wide *values, size_t count, double *re, double *im),
          (factor, values, count, re, im)) {
  size_t j = 0;
  for (; j + GROUP <= count; j += GROUP) {
    double turns[GROUP], cosines[GROUP], sines[GROUP]; // locals, which nothing can alias
    for (size_t k = 0; k < GROUP; k++) turns[k] = turns_of_product(factor, values[j + k]);
    for (size_t k = 0; k < GROUP; k++) {
      ps_complex point = circle(turns[k]);
      cosines[k] = point.re;
      sines[k] = point.im;
    }
    for (size_t k = 0; k < GROUP; k += PS_LANES) {
      PS_SET_LANES(re + j + k, PS_LANES_AT(cosines + k));
      PS_SET_LANES(im + j + k, PS_LANES_AT(sines + k));
    }
  }
  for (; j < count; j++) {
    ps_complex point = circle(turns_of_product(factor, values[j]));
    re[j] = point.re;
    im[j] = point.im;
  }
}

void ps_circle_of_products(bool avx2, ps_wide factor, const ps_wide *values, size_t count,
                           double *re, double *im) {
  circle_of_products(avx2, factor, values, count, re, im);
}
