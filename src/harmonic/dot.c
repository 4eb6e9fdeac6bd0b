#include "harmonic/dot.h"

PS_KERNEL(dot, (const double *a, const double *b, size_t count, double *sum), (a, b, count, sum)) {
  *sum = ps_inline_dot(a, b, count);
}

double ps_lanes_dot(bool avx2, const double *a, const double *b, size_t count) {
  double sum;
  dot(avx2, a, b, count, &sum);
  return sum;
}
