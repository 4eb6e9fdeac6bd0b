// The triangular factor R of a least-squares problem, built a row at a time by Givens rotations.
// Zeros at either end of a row are skipped, so a band costs little if its rows come from the left.
#ifndef PS_LINALG_TRIANGLE_H
#define PS_LINALG_TRIANGLE_H

#include <stddef.h>

#include "base/status.h"

typedef struct {
  int size, width; // row i has room for `width` entries from column i on
  size_t stride;
  double *r, *right; // `right` is the right-hand side
  int *extent;       // row i is zero from column extent[i] on
} ps_triangle;

// Makes a triangle, or widens one, which loses its contents. It starts zeroed.
ps_status ps_triangle_reserve(ps_triangle *triangle, int size, int width);
void ps_triangle_free(ps_triangle *triangle);

// Indexed by column, from i to extent[i].
static inline double *ps_triangle_row(const ps_triangle *triangle, int i) {
  return triangle->r + i * triangle->stride;
}

// Starts with the equations diagonal * x = 0.
void ps_triangle_reset(const ps_triangle *triangle, double diagonal);

// Adds the equation row . x = right_side, and returns the number of entries rotated. The row has
// `size` entries, which are zero outside [first, end), and all zero afterwards.
int ps_triangle_add(const ps_triangle *triangle, double *row, int first, int end,
                    double right_side);

// Each of these replaces x, and gives 0 where the pivot is zero: by R^-1 x, R'^-1 x, R x and R'x.
void ps_triangle_solve(const ps_triangle *triangle, double *x);
void ps_triangle_solve_transposed(const ps_triangle *triangle, double *x);
void ps_triangle_multiply(const ps_triangle *triangle, double *x);
void ps_triangle_multiply_transposed(const ps_triangle *triangle, double *x);

// Without overflow or underflow on the way. `work` is as long as `lengths`.
void ps_triangle_column_lengths(const ps_triangle *triangle, double *lengths, double *work);

#endif
