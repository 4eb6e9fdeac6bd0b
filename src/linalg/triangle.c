#include "linalg/triangle.h"

#include <float.h>

#include "base/memory.h"
#include "linalg/rotations.h"

ps_status ps_triangle_reserve(ps_triangle *triangle, int size, int width) {
  if (width <= triangle->width) return PS_OK;
  ps_triangle_free(triangle);
  size_t entries = (size_t)size * width;
  double *r = PS_NEW(double, entries + size);
  int *extent = PS_NEW(int, size);
  *triangle = (ps_triangle){.r = r, .extent = extent};
  if (r == NULL || extent == NULL) return PS_NO_MEMORY;
  *triangle = (ps_triangle){size, width, width - 1, r, r + entries, extent};
  return PS_OK;
}

void ps_triangle_free(ps_triangle *triangle) {
  free(triangle->r);
  free(triangle->extent);
  *triangle = (ps_triangle){0};
}

void ps_triangle_reset(const ps_triangle *triangle, double diagonal) {
  for (int i = 0; i < triangle->size; i++) {
    double *row = ps_triangle_row(triangle, i);
    if (triangle->extent[i] > i) memset(row + i, 0, (triangle->extent[i] - i) * sizeof *row);
    row[i] = diagonal;
    triangle->right[i] = 0;
    triangle->extent[i] = i + 1;
  }
}

int ps_triangle_add(const ps_triangle *triangle, double *row, int first, int end,
                    double right_side) {
  int rotated = 0;
  while (end > first && row[end - 1] == 0) end--;
  for (int i = first; i < end; i++) {
    if (row[i] == 0) continue;
    double *pivot = ps_triangle_row(triangle, i);
    double length = ps_norm((double[]){pivot[i], row[i]}, 2);
    double c = pivot[i] / length, s = row[i] / length;
    if (end < triangle->extent[i]) end = triangle->extent[i];
    triangle->extent[i] = end;
    ps_rotate(pivot + i, row + i, end - i, c, s);
    ps_rotate(triangle->right + i, &right_side, 1, c, s);
    row[i] = 0;
    rotated += end - i;
  }
  return rotated;
}

void ps_triangle_solve(const ps_triangle *triangle, double *x) {
  for (int i = triangle->size - 1; i >= 0; i--) {
    const double *row = ps_triangle_row(triangle, i);
    double known = ps_dot(row + i + 1, x + i + 1, triangle->extent[i] - i - 1);
    x[i] = row[i] != 0 ? (x[i] - known) / row[i] : 0;
  }
}

void ps_triangle_solve_transposed(const ps_triangle *triangle, double *x) {
  for (int i = 0; i < triangle->size; i++) {
    const double *row = ps_triangle_row(triangle, i);
    x[i] = row[i] != 0 ? x[i] / row[i] : 0;
    for (int j = i + 1; j < triangle->extent[i]; j++) x[j] -= row[j] * x[i];
  }
}

void ps_triangle_multiply(const ps_triangle *triangle, double *x) {
  for (int i = 0; i < triangle->size; i++)
    x[i] = ps_dot(ps_triangle_row(triangle, i) + i, x + i, triangle->extent[i] - i);
}

void ps_triangle_multiply_transposed(const ps_triangle *triangle, double *x) {
  for (int i = triangle->size - 1; i >= 0; i--) {
    const double *row = ps_triangle_row(triangle, i);
    for (int j = i + 1; j < triangle->extent[i]; j++) x[j] += row[j] * x[i];
    x[i] *= row[i];
  }
}

void ps_triangle_column_lengths(const ps_triangle *triangle, double *lengths, double *work) {
  double *largest = work;
  for (int j = 0; j < triangle->size; j++) lengths[j] = 0, largest[j] = DBL_MIN;
  for (int i = 0; i < triangle->size; i++) {
    const double *row = ps_triangle_row(triangle, i);
    for (int j = i; j < triangle->extent[i]; j++)
      if (fabs(row[j]) > largest[j]) largest[j] = fabs(row[j]);
  }
  for (int i = 0; i < triangle->size; i++) {
    const double *row = ps_triangle_row(triangle, i);
    for (int j = i; j < triangle->extent[i]; j++)
      lengths[j] += (row[j] / largest[j]) * (row[j] / largest[j]);
    lengths[i] = sqrt(lengths[i]) * largest[i];
  }
}
