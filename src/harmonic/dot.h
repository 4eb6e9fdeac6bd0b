// The sum of a[j] b[j], four lanes at a time.
#ifndef PS_HARMONIC_DOT_H
#define PS_HARMONIC_DOT_H

#include "base/lanes.h"

// For use inside a kernel.
PS_INLINE double ps_inline_dot(const double *a, const double *b, size_t count) {
  enum { CHAINS = 4 }; // independent sums hide the latency of addition
  ps_lanes chains[CHAINS] = {{0}};
  size_t whole = count - count % (CHAINS * PS_LANES);
  for (size_t j = 0; j < whole;) {
    PS_UNROLLED for (int k = 0; k < CHAINS; k++, j += PS_LANES) {
      chains[k] += PS_LANES_AT(a + j) * PS_LANES_AT(b + j);
    }
  }
  ps_lanes all = (chains[0] + chains[1]) + (chains[2] + chains[3]);
  double total = PS_SUM_OF_LANES(all);
  for (size_t j = whole; j < count; j++) total += a[j] * b[j];
  return total;
}

double ps_lanes_dot(bool avx2, const double *a, const double *b, size_t count);

#endif
