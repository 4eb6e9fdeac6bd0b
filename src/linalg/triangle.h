// The triangular factor of a least-squares problem, built a row at a time by Givens rotations.
// Zeros at either end of a row are skipped, so a banded matrix costs little.
#ifndef PS_LINALG_TRIANGLE_H
#define PS_LINALG_TRIANGLE_H

// A view of memory that the caller owns.
typedef struct {
  int size;
  double *r;   // `size` rows of size + 1: the triangle, then the right-hand side
  int *extent; // row i is zero from column extent[i] to the right-hand side
} ps_triangle;

// Starts with the equations diagonal * x = 0.
void ps_triangle_reset(ps_triangle triangle, double diagonal);

// Adds the equation row . x = right_side, and destroys the row. Returns the entries rotated.
int ps_triangle_add(ps_triangle triangle, double *row, double right_side);

// The least-squares solution. An unknown with a zero pivot gets 0.
void ps_triangle_solve(ps_triangle triangle, double *x);

// Solves R'R x = b instead, for a triangle R without a zero pivot.
void ps_triangle_solve_normal(ps_triangle triangle, const double *b, double *x);

#endif
