// Least squares by the singular value decomposition, for a matrix of any shape. One-sided Jacobi
// rotations find even the small singular values accurately; a tall matrix is first made square.
#ifndef PS_LINALG_SVD_H
#define PS_LINALG_SVD_H

#include "base/watch.h"
#include "linalg/triangle.h"

typedef struct {
  int rows, columns;
  int count;        // of singular values: the smaller of rows and columns
  double *singular; // falling
  // `count` rows of columns + 1. Row k is singular[k] times the k-th right singular vector,
  // followed by the product of the k-th left singular vector with b.
  double *w;
  double *spare_row;
  int *extent;
} ps_svd;

// A workspace that can factor many matrices of this shape.
ps_status ps_svd_init(ps_svd *svd, int rows, int columns);
void ps_svd_free(ps_svd *svd); // safe when zeroed, and after a failed init

// Makes the workspace serve a matrix with no more columns than it was made for.
static inline void ps_svd_set_columns(ps_svd *svd, int columns) {
  svd->columns = columns;
  svd->count = svd->rows < columns ? svd->rows : columns;
}

// Lends the workspace to a diagonal triangle of `count` rows, in place of a factorisation.
ps_triangle ps_svd_triangle(const ps_svd *svd, double diagonal);

// Factors the finite matrix `a`, given row by row, with the right-hand side b (NULL for zeros).
ps_status ps_svd_factor(ps_svd *svd, const double *a, const double *b, const ps_watch *watch);

// How many singular values exceed `cutoff` times the largest.
int ps_svd_rank(const ps_svd *svd, double cutoff);

// The shortest x that minimises |a x - b|^2 + damping |x|^2, on the first `rank` singular values.
void ps_svd_solve(const ps_svd *svd, int rank, double damping, double *x);

#endif
