// The sine of a whole number up to 2^53 plus a small part, with neither rounded into the other.
// The vector kernels repeat these operations exactly.
#ifndef PS_SPLINE_SINE_H
#define PS_SPLINE_SINE_H

#include <stdint.h>

// A convergent of pi gives an even number that is almost a whole number of turns. Its multiples
// are exact up to 2^54, so taking them away costs only a small correction to the part.
#define PS_PERIOD 160287714.0
#define PS_PERIOD_EXCESS (-0x1.fb9755b6590dap-26) // PS_PERIOD - 25510582 * 2 pi

// pi / 2 in pieces. The first two have 26 bits, so their multiples here are exact.
#define PS_HALF_PI_1 0x1.921fb5p+0
#define PS_HALF_PI_2 0x1.110b46p-26
#define PS_HALF_PI_3 0x1.1a62633145c07p-54
#define PS_INVERSE_PI 0x1.45f306dc9c883p-2

#define PS_ROUNDER 0x1.8p52  // adding it rounds to a whole number, left in the lowest bits
#define PS_LARGEST_PART 2048 // more than any gap below 2^53

// A Chebyshev fit of (sin(a) / a - 1) / z in z = a^2, for |a| <= pi / 2. It is good to 2e-18.
static const double ps_sine_series[8] = {
    -0x1.5555555555555p-3,  0x1.1111111111107p-7,  -0x1.a01a01a018aadp-13, 0x1.71de3a545670fp-19,
    -0x1.ae6455a1d6befp-26, 0x1.6124015b470e4p-33, -0x1.ae5138b98566ep-41, 0x1.89a4857c6d256p-49};

// sin(whole + part + quarter * pi / 2), where quarter is 0 or 1.
static inline double ps_sine(double whole, double part, double quarter) {
  double periods = (whole * (1 / PS_PERIOD) + PS_ROUNDER) - PS_ROUNDER;
  whole -= periods * PS_PERIOD;
  part += periods * PS_PERIOD_EXCESS;
  double half_turns = (((whole + part) * PS_INVERSE_PI + 0.5 * quarter) + PS_ROUNDER) - PS_ROUNDER;
  double m = 2 * half_turns - quarter;
  double a = (((whole - m * PS_HALF_PI_1) + part) - m * PS_HALF_PI_2) - m * PS_HALF_PI_3;
  a *= (double)(1 - 2 * ((int64_t)half_turns & 1));

  const double *c = ps_sine_series;
  double z = a * a, zz = z * z;
  double tail = (c[2] + z * c[3]) + zz * ((c[4] + z * c[5]) + zz * (c[6] + z * c[7]));
  double sine = a + a * z * ((c[0] + z * c[1]) + zz * tail);
  return sine > 1 ? 1 : sine < -1 ? -1 : sine;
}

#endif
