#include "linalg/triangle.h"

#include "linalg/rotations.h"

static double *row_at(ps_triangle triangle, int i) {
  return triangle.r + (size_t)i * (triangle.size + 1);
}

void ps_triangle_reset(ps_triangle triangle, double diagonal) {
  for (int i = 0; i < triangle.size; i++) {
    memset(row_at(triangle, i), 0, (triangle.size + 1) * sizeof(double));
    row_at(triangle, i)[i] = diagonal;
    triangle.extent[i] = i + 1;
  }
}

int ps_triangle_add(ps_triangle triangle, double *row, double right_side) {
  int end = triangle.size, rotated = 0;
  while (end > 0 && row[end - 1] == 0) end--;
  for (int i = 0; i < end; i++) {
    if (row[i] == 0) continue;
    double *pivot = row_at(triangle, i);
    double length = ps_norm((double[]){pivot[i], row[i]}, 2);
    double c = pivot[i] / length, s = row[i] / length;
    if (end < triangle.extent[i]) end = triangle.extent[i];
    triangle.extent[i] = end;
    ps_rotate(pivot + i, row + i, end - i, c, s);
    ps_rotate(pivot + triangle.size, &right_side, 1, c, s);
    rotated += end - i;
  }
  return rotated;
}

void ps_triangle_solve(ps_triangle triangle, double *x) {
  for (int i = triangle.size - 1; i >= 0; i--) {
    const double *row = row_at(triangle, i);
    double known = ps_dot(row + i + 1, x + i + 1, triangle.extent[i] - i - 1);
    x[i] = row[i] != 0 ? (row[triangle.size] - known) / row[i] : 0;
  }
}

void ps_triangle_solve_normal(ps_triangle triangle, const double *b, double *x) {
  memcpy(x, b, triangle.size * sizeof *x);
  for (int i = 0; i < triangle.size; i++) {
    double *row = row_at(triangle, i), solved = x[i] / row[i];
    row[triangle.size] = solved;
    for (int j = i + 1; j < triangle.extent[i]; j++) x[j] -= row[j] * solved;
  }
  ps_triangle_solve(triangle, x);
}
