#include "special/explicit_formula.h"

#include <complex.h>
#include <float.h>
#include <math.h>

#include "special/bernoulli.h"
#include "special/constants.h"
#include "special/li.h"

enum { ZEROS_PER_POLL = 1 << 14 };

static int moebius(int n) {
  int sign = 1;
  for (int factor = 2; n > 1; factor++) {
    if (n % factor != 0) continue;
    n /= factor;
    if (n % factor == 0) return 0;
    sign = -sign;
  }
  return sign;
}

// Re Ei(z), for small z.
static double ei_series(double complex z) {
  double complex power = z;
  double sum = creal(z);
  for (int k = 2; k < 36; k++) {
    power *= z / k;
    sum += creal(power) / k;
  }
  return PS_EULER_GAMMA + log(cabs(z)) + sum;
}

// Re Ei(a + ib) / e^a by the continued fraction, for b >= 4 and b much larger than a.
// The arithmetic is spelt out, because C's complex division is several times slower.
static double ei_fraction(double a, double b) {
  double re = 0, im = 0;
  for (int k = b > 2000 ? 2 : 5 + (int)(200 / b); k >= 0; k--) {
    double below_re = a - (2 * k + 1) - re, below_im = b - im;
    double scale = (k > 0 ? k * k : 1) / (below_re * below_re + below_im * below_im);
    re = scale * below_re;
    im = -scale * below_im;
  }
  return cos(b) * re - sin(b) * im;
}

// The integral of 1 / ((a^2 - 1) a ln a) from e^t on, which is the sum of -li(e^(-2mt)).
static double trivial_zeros(double t) {
  double sum = 0, v = 2 * t;
  if (v > 3) {
    for (int m = 1; m * v < 40; m++) sum -= ps_li(exp(-m * v));
    return sum;
  }
  for (int k = PS_BERNOULLI_COUNT; k >= 1; k--)
    sum = sum * v * v + ps_bernoulli_ratios[k - 1] / (2 * k - 1);
  return 1 / v + (log(v / PS_TWO_PI) + PS_EULER_GAMMA) / 2 - v * sum;
}

// Riemann's f at y = e^t. A zero rho contributes Ei(rho t): li(y^rho) would lose the branch.
static ps_status prime_power_count(double y, double t, const double *ordinates, size_t count,
                                   double *result, const ps_watch *watch) {
  double waves = 0, root = sqrt(y);
  for (size_t i = 0; i < count; i++) {
    if (i % ZEROS_PER_POLL == 0) PS_TRY(ps_poll(watch));
    double b = ordinates[i] * t;
    waves += b < 4 ? ei_series(t / 2 + b * I) : root * ei_fraction(t / 2, b);
  }
  *result = ps_li(y) - 2 * waves + trivial_zeros(t) - M_LN2;
  return PS_OK;
}

ps_status ps_riemann_pi(double x, const double *ordinates, size_t count, double *result,
                        const ps_watch *watch) {
  *result = x <= DBL_MAX ? 0 : x; // NaN and infinity pass through
  if (!(1 < x && x <= DBL_MAX)) return PS_OK;
  for (int n = ilogb(x) + 1; n >= 1; n--) {
    int sign = moebius(n);
    if (sign == 0) continue;
    double f;
    PS_TRY(prime_power_count(pow(x, 1.0 / n), log(x) / n, ordinates, count, &f, watch));
    *result += sign * f / n;
  }
  return ps_poll(watch);
}
