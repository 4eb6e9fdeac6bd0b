// Riemann's R, as a function of t = ln x. `order` counts derivatives in t, 0 or 1.
#include "special/li.h"

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>

#include "special/constants.h"

// 1 - 1 / zeta(s), which is about 2^-s, from s = 2 on.
static const double zeta_deficits[] = {
    0.39207289814597335,    0.16809262741929254,    0.07606159707840983,    0.03561265957073754,
    0.01704740773541958,    0.00828014416155569,    0.0040607988744848535,  0.0020043672692378433,
    0.0009935869309692182,  0.0004939445023753233,  0.0002460260096153179,  0.00012269829086047549,
    6.124438395440481e-05,  3.058730069543883e-05,  1.5282025864768315e-05, 7.637139311557451e-06,
    3.817278693327593e-06,  1.9082090752851157e-06, 9.539611238301022e-07,  4.769327593228411e-07,
    2.384504458691043e-07,  1.1921991175192203e-07, 5.960818549812349e-08,  2.980350262640348e-08,
    1.4901554606308708e-08, 7.450711734322323e-09,  3.7253340109103436e-09, 1.8626597200435476e-09,
    9.313274315522973e-10,  4.656629062865365e-10,  2.3283118331344017e-10, 1.1641550171345264e-10,
    5.820772087563887e-11,  2.910385044412396e-11,  1.4551921890830227e-11, 7.27595983500454e-12,
    3.637979547365416e-12,  1.8189896503037573e-12, 9.094947840255617e-13,  4.547473783040086e-13,
    2.2737368458241355e-13, 1.1368684076800987e-13, 5.684341987627262e-14,  2.842170976889221e-14,
    1.4210854828031406e-14, 7.105427395210802e-15,  3.552713691337101e-15,  1.7763568435791173e-15,
    8.881784210930808e-16,  4.440892103143811e-16,  2.2204460507980414e-16, 1.110223025141066e-16,
    5.551115124845481e-17,  2.775557562136124e-17,  1.3877787809725232e-17, 6.938893904544153e-18};
enum { LAST_S = sizeof zeta_deficits / sizeof *zeta_deficits + 1 };

// 1 / zeta(s), less 1 where a closed form takes care of that part.
static double coefficient(int s, bool less_one) {
  return (less_one ? 0 : 1) - zeta_deficits[s - 2];
}

// The sum over k >= 1 of t^k / (k k!).
static double gram_closed_form(double x, double t, int order) {
  return order == 0 ? ps_li(x) - PS_EULER_GAMMA - log(fabs(t)) : (x - 1) / t;
}

// Gram's series, 1 + the sum of t^k / (k k! zeta(k + 1)). Without its closed form it is a series
// in t / 2, which cancels less for negative t and needs few terms for large t.
static double gram_series(double x, double t, int order) {
  bool split = fabs(t) > 1;
  double sum = (order == 0) + (split ? gram_closed_form(x, t, order) : 0);
  double power = order == 0 ? t : 1; // t^(k - order) / (k - order)!
  for (int k = 1; k < LAST_S; k++) {
    double term = power * (coefficient(k + 1, split) / k);
    sum += term;
    if (2 * k > t && fabs(term) < DBL_EPSILON / 16 * fabs(sum)) break;
    power *= t / (k + 1 - order);
  }
  return sum;
}

// Far to the left Gram's series cancels. With u = -2 pi / t <= 1, the residues of its
// Mellin-Barnes integral give R as two sums, over the trivial and the other zeros of zeta.
// Both functions below return t^order times the derivative.

// t^order times the derivative of t^-s, over t^-s.
static double complex derivative_factor(double complex s, int order) { return order == 0 ? 1 : -s; }

// The sum over odd s >= 3 of +-u^s / (pi s zeta(s)). With 1 for zeta it is (u - atan u) / pi.
static double trivial_zeros(double u, int order) {
  bool split = u > 0.5;
  double square = u * u, cube = square * u, sum = 0;
  if (split) sum = order == 0 ? u - atan(u) : -cube / (1 + square);
  double power = cube;
  for (int s = 3; s <= LAST_S; s += 2) {
    sum += power * coefficient(s, split) * creal(derivative_factor(s, order)) / s;
    power *= -square;
  }
  return sum / M_PI;
}

// The sum of Re w u^rho, with w = 1 / (rho cos(pi rho / 2) zeta'(rho)). The fourth w is 1e-22.
static double complex_zeros(double u, int order) {
  static const struct {
    double ordinate, w_re, w_im;
  } zeros[] = {
      {14.134725141734695, 2.498731603359478e-11, -3.2004844436296554e-11},
      {21.022039638771556, 3.270501560966436e-16, -1.9650758770990736e-16},
      {25.01085758014569, 2.2928637600592593e-19, -4.501381412377106e-19},
  };
  double sum = 0;
  for (int i = 0; i < 3; i++) {
    double complex rho = 0.5 + zeros[i].ordinate * I, w = zeros[i].w_re + zeros[i].w_im * I;
    sum += creal(w * derivative_factor(rho, order) * cexp(rho * log(u)));
  }
  return sum;
}

static double derivative_in_log(double x, int order) {
  double t = log(x);
  if (t > -PS_TWO_PI) return gram_series(x, t, order);
  double u = -PS_TWO_PI / t;
  return (trivial_zeros(u, order) + complex_zeros(u, order)) / pow(t, order);
}

double ps_R(double x) {
  if (!(x >= 0)) return NAN;
  return x == 0 || isinf(x) ? fabs(x) : derivative_in_log(x, 0);
}

double ps_dR(double x) {
  if (!(x >= 0)) return NAN;
  return x == 0 || isinf(x) ? 1 / fabs(x) : derivative_in_log(x, 1) / x;
}
