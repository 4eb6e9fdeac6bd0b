// Phases run to millions of radians, so they are kept in turns, in long double, until the whole
// turns are gone.
#include "special/hardy_z.h"

#include <complex.h>
#include <math.h>
#include <stdint.h>

#include "special/bernoulli.h"
#include "special/constants.h"

// Euler-Maclaurin costs t / 4 terms and Riemann-Siegel sqrt(t / 2 pi), but the latter's error,
// at most 0.017 t^-2.75, is small enough only from here on.
#define RIEMANN_SIEGEL_FROM 1800

#define TWO_PI_LONG 6.283185307179586476925286766559L

// cos(pi (z^2 / 2 + 3 / 8)) / cos(pi z), in powers of z^2.
static const double psi_series[PS_Z_DEGREE / 2] = {
    0.3826834323650898,      0.43724046807752043,     0.1323765754803435,
    -0.013605026047674188,   -0.013567621970103581,   -0.0016237253231444653,
    0.0002970535373337969,   7.94330087952147e-05,    4.6556124614504504e-07,
    -1.4327251630955106e-06, -1.0354847112312946e-07, 1.2357927083861738e-08,
    1.7881083857954906e-09,  -3.391414389927036e-11,  -1.6326633902565907e-11,
    -3.7851093185412205e-13, 9.327423259201725e-14,   5.221843015978137e-15,
    -3.350673072744264e-16,  -3.4124265228117265e-17, 5.751203341432399e-19,
    1.4895301363211506e-19,  1.2565372717021416e-21,  -4.721295250143426e-22,
    -1.326906936303962e-23,  1.1053439995121418e-24,  5.499646377527465e-26,
    -1.8231376502318025e-27, -1.568940373772088e-28,  1.583963508823801e-30,
    3.434620725437204e-31,   1.7021033500317017e-33};

// Each correction is a sum of derivatives of psi in p = (z + 1) / 2.
static const struct {
  int correction, derivative, power_of_pi;
  double factor;
} correction_terms[] = {
    {0, 0, 0, 1},
    {1, 3, 2, -1.0 / 96},
    {2, 2, 2, 1.0 / 64},
    {2, 6, 4, 1.0 / 18432},
    {3, 1, 2, -1.0 / 64},
    {3, 5, 4, -1.0 / 3840},
    {3, 9, 6, -1.0 / 5308416},
    {4, 0, 2, 1.0 / 128},
    {4, 4, 4, 19.0 / 24576},
    {4, 8, 6, 11.0 / 5898240},
    {4, 12, 8, 1.0 / 2038431744},
};

static void add_derivative(double *polynomial, int order, double factor) {
  for (int power = order + order % 2; power < PS_Z_DEGREE; power += 2) {
    double coefficient = factor * psi_series[power / 2];
    for (int i = 0; i < order; i++) coefficient *= 2 * (power - i);
    polynomial[power - order] += coefficient;
  }
}

void ps_hardy_init(ps_hardy *hardy) {
  *hardy = (ps_hardy){0};
  for (int n = 2; n < PS_Z_MAX_TERMS; n++) {
    if (hardy->least_factor[n] != 0) continue;
    hardy->log_turns[n] = logl(n) / TWO_PI_LONG;
    for (int multiple = n; multiple < PS_Z_MAX_TERMS; multiple += n)
      if (hardy->least_factor[multiple] == 0) hardy->least_factor[multiple] = n;
  }
  for (unsigned i = 0; i < sizeof correction_terms / sizeof *correction_terms; i++)
    add_derivative(hardy->corrections[correction_terms[i].correction],
                   correction_terms[i].derivative,
                   correction_terms[i].factor / pow(M_PI, correction_terms[i].power_of_pi));
}

long double ps_theta_turns(double t) {
  double r = 1 / (t * t);
  double tail = (1.0 / 48 + r * (7.0 / 5760 + r * (31.0 / 80640 + r * 127.0 / 430080))) / t;
  return (t / 2 * (logl(t / TWO_PI_LONG) - 1) + tail) / TWO_PI_LONG - 0.0625L;
}

static double complex rotation(long double turns) {
  double angle = PS_TWO_PI * (double)(turns - (int64_t)(double)turns);
  return cos(angle) + sin(angle) * I;
}

// Fills powers[n] = n^-(1/2 + it) up to `count`, and returns their sum. Only primes need a sine.
static double complex power_sum(const ps_hardy *hardy, double t, int count,
                                double complex *powers) {
  double complex sum = powers[1] = 1;
  for (int n = 2; n <= count; n++) {
    int factor = hardy->least_factor[n];
    powers[n] = factor == n ? rotation(-t * hardy->log_turns[n]) / sqrt(n)
                            : powers[factor] * powers[n / factor];
    sum += powers[n];
  }
  return sum;
}

static double euler_maclaurin(const ps_hardy *hardy, double t) {
  int count = (int)(t / 4) + 16; // the corrections then shrink by (t / 2 pi count)^2 < 0.41 each
  double complex powers[PS_Z_MAX_TERMS], s = 0.5 + t * I;
  double complex sum = power_sum(hardy, t, count, powers);
  double complex tail = count / (s - 1) - 0.5, rising = s / count;
  for (int k = 1; k <= PS_BERNOULLI_COUNT; k++) {
    tail += ps_bernoulli_ratios[k - 1] * rising;
    rising *= (s + (2 * k - 1)) * (s + 2 * k) / ((double)count * count);
  }
  return creal(rotation(ps_theta_turns(t)) * (sum + tail * powers[count]));
}

static double riemann_siegel(const ps_hardy *hardy, double t) {
  double root = sqrt(t / PS_TWO_PI);
  int count = (int)root;
  double z = 2 * (root - count) - 1, remainder = 0;
  for (int k = PS_Z_CORRECTIONS - 1; k >= 0; k--) { // Ck has the parity of k
    double value = 0;
    for (int power = PS_Z_DEGREE - 2 + k % 2; power >= 0; power -= 2)
      value = value * (z * z) + hardy->corrections[k][power];
    remainder = remainder / root + (k % 2 ? value * z : value);
  }
  double complex powers[PS_Z_MAX_TERMS];
  double main_sum = 2 * creal(rotation(ps_theta_turns(t)) * power_sum(hardy, t, count, powers));
  return main_sum + (count % 2 ? remainder : -remainder) / sqrt(root);
}

double ps_hardy_z(const ps_hardy *hardy, double t) {
  return t < RIEMANN_SIEGEL_FROM ? euler_maclaurin(hardy, t) : riemann_siegel(hardy, t);
}
