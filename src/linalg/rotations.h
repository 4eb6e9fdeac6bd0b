// The inner loops of the factorisations. They run on pairs of doubles, which every 64-bit
// processor has, and sum in a fixed order, so all machines round alike.
#ifndef PS_LINALG_ROTATIONS_H
#define PS_LINALG_ROTATIONS_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

typedef double ps_pair __attribute__((vector_size(16)));

static inline ps_pair ps_load_pair(const double *x) {
  ps_pair pair;
  memcpy(&pair, x, sizeof pair);
  return pair;
}

static inline double ps_dot(const double *x, const double *y, int length) {
  ps_pair even = {0, 0}, odd = {0, 0};
  int i = 0;
  for (; i + 4 <= length; i += 4) {
    even += ps_load_pair(x + i) * ps_load_pair(y + i);
    odd += ps_load_pair(x + i + 2) * ps_load_pair(y + i + 2);
  }
  double sum = (even[0] + odd[0]) + (even[1] + odd[1]);
  for (; i < length; i++) sum += x[i] * y[i];
  return sum;
}

// (x, y) becomes (c x + s y, c y - s x).
static inline void ps_rotate(double *x, double *y, int length, double c, double s) {
  int i = 0;
  for (; i + 2 <= length; i += 2) {
    ps_pair u = ps_load_pair(x + i), v = ps_load_pair(y + i);
    ps_pair new_x = c * u + s * v, new_y = c * v - s * u;
    memcpy(x + i, &new_x, sizeof new_x);
    memcpy(y + i, &new_y, sizeof new_y);
  }
  if (i < length) {
    double u = x[i], v = y[i];
    x[i] = c * u + s * v;
    y[i] = c * v - s * u;
  }
}

// Whether a sum of squares has lost nothing to overflow or underflow.
static inline bool ps_is_safe_square(double sum) { return sum > 0x1p-900 && sum < 0x1p900; }

// The Euclidean length, without overflow or underflow on the way. NaN if an entry is.
static inline double ps_norm(const double *x, int length) {
  double sum = ps_dot(x, x, length);
  if (isnan(sum) || ps_is_safe_square(sum)) return sqrt(sum);
  double unit = sum > 1 ? 0x1p-600 : 0x1p600;
  sum = 0;
  for (int i = 0; i < length; i++) sum += (x[i] * unit) * (x[i] * unit);
  return sqrt(sum) / unit;
}

#endif
