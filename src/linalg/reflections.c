#include "linalg/reflections.h"

#include <float.h>

#include "linalg/rotations.h"

// Reflects (*top, y) in the direction (1, v).
PS_INLINE void reflect(double *top, double *y, const double *v, double tau, size_t length) {
  ps_lanes even = {0}, odd = {0};
  size_t i = 0;
  for (; i + PS_LANES < length; i += (size_t)2 * PS_LANES) {
    even += PS_LANES_AT(v + i) * PS_LANES_AT(y + i);
    odd += PS_LANES_AT(v + i + PS_LANES) * PS_LANES_AT(y + i + PS_LANES);
  }
  if (i < length) even += PS_LANES_AT(v + i) * PS_LANES_AT(y + i);
  even += odd;
  double along = tau * (*top + PS_SUM_OF_LANES(even));
  *top -= along;
  for (i = 0; i < length; i += PS_LANES)
    PS_SET_LANES(y + i, PS_LANES_AT(y + i) - along * PS_LANES_AT(v + i));
}

PS_KERNEL(fold, (double *r, double *right, int size, double *const *columns, size_t length),
          (r, right, size, columns, length)) {
  for (int j = 0; j < size; r += size - j, j++) {
    double *v = columns[j], below = ps_norm(v, (int)length);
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
