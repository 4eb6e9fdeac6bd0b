// Numbers of about 32 digits, each the sum of two doubles. A phase such as w p may pass 1e18
// while only its fraction of a turn matters.
#ifndef PS_HARMONIC_WIDE_H
#define PS_HARMONIC_WIDE_H

#include <math.h>

#include "base/lanes.h"

typedef struct {
  double hi, lo;
} ps_wide;

PS_INLINE ps_wide ps_widen(double x) { return (ps_wide){x, 0}; }

PS_INLINE ps_wide ps_exact_sum(double a, double b) {
  double sum = a + b, from_b = sum - a;
  return (ps_wide){sum, (a - (sum - from_b)) + (b - from_b)};
}

PS_INLINE ps_wide ps_wide_add(ps_wide a, ps_wide b) {
  ps_wide sum = ps_exact_sum(a.hi, b.hi);
  return ps_exact_sum(sum.hi, sum.lo + (a.lo + b.lo));
}

PS_INLINE ps_wide ps_wide_subtract(ps_wide a, ps_wide b) {
  return ps_wide_add(a, (ps_wide){-b.hi, -b.lo});
}

PS_INLINE ps_wide ps_wide_multiply(ps_wide a, ps_wide b) {
  double product = a.hi * b.hi;
  return (ps_wide){product, fma(a.hi, b.hi, -product) + (a.hi * b.lo + a.lo * b.hi)};
}

PS_INLINE ps_wide ps_wide_divide(ps_wide a, ps_wide b) {
  double quotient = a.hi / b.hi;
  ps_wide rest = ps_wide_subtract(a, ps_wide_multiply(b, ps_widen(quotient)));
  return ps_exact_sum(quotient, rest.hi / b.hi);
}

// An integer near x: the nearest while |x| < 2^52. Unlike rint, this vectorizes.
PS_INLINE double ps_near_integer(double x) {
  double shift = copysign(0x1p52, x), shifted = x + shift;
  return shifted - shift;
}

// x less an integer, in [-1/2, 1/2].
PS_INLINE ps_wide ps_wide_fraction(ps_wide x) {
  ps_wide rest = ps_exact_sum(x.hi - ps_near_integer(x.hi), x.lo);
  return (ps_wide){rest.hi - ps_near_integer(rest.hi), rest.lo};
}

#endif
