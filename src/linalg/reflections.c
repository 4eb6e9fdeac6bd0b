#include "linalg/reflections.h"

#include <float.h>

#include "linalg/rotations.h"

PS_INLINE double dot(const double *x, const double *y, size_t length) {
  enum { SUMS = 4 }; // as many as hide the latency of an addition
  ps_lanes sums[SUMS] = {{0}};
  size_t i = 0;
  for (; i + (size_t)SUMS * PS_LANES <= length;) {
    PS_UNROLLED
    for (int k = 0; k < SUMS; k++, i += PS_LANES)
      sums[k] += PS_LANES_AT(x + i) * PS_LANES_AT(y + i);
  }
  for (; i < length; i += PS_LANES) sums[0] += PS_LANES_AT(x + i) * PS_LANES_AT(y + i);
  ps_lanes sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  return PS_SUM_OF_LANES(sum);
}

// Reflects (*top, y) in the direction (1, v).
PS_INLINE void reflect(double *top, double *y, const double *v, double tau, size_t length) {
  double along = tau * (*top + dot(v, y, length));
  *top -= along;
  for (size_t i = 0; i < length; i += PS_LANES)
    PS_SET_LANES(y + i, PS_LANES_AT(y + i) - along * PS_LANES_AT(v + i));
}

PS_KERNEL(fold, (double *r, double *right, int size, double *const *columns, size_t length),
          (r, right, size, columns, length)) {
  for (int j = 0; j < size; r += size - j, j++) {
    double *v = columns[j], square = dot(v, v, length);
    double below = ps_is_safe_square(square) ? sqrt(square) : ps_norm(v, (int)length);
    if (below < DBL_MIN) continue;
    double pivot = -copysign(ps_norm((double[]){r[0], below}, 2), r[0]);
    double tau = (pivot - r[0]) / pivot, inverse = 1 / (r[0] - pivot);
    r[0] = pivot;
    for (size_t i = 0; i < length; i += PS_LANES) PS_SET_LANES(v + i, inverse * PS_LANES_AT(v + i));
    for (int c = j + 1; c <= size; c++)
      reflect(c < size ? r + c - j : right + j, columns[c], v, tau, length);
  }
}

void ps_reflect_into(bool avx2, double *r, double *right, int size, double *const *columns,
                     size_t length) {
  fold(avx2, r, right, size, columns, length);
}
