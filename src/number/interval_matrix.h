// Linear systems J x = v whose sparse matrix J and right side are intervals. With spare rows,
// each solver picks as many rows as there are columns, and speaks of those alone.
#ifndef PS_NUMBER_INTERVAL_MATRIX_H
#define PS_NUMBER_INTERVAL_MATRIX_H

#include <stddef.h>

#include "base/status.h"
#include "number/interval.h"

// Is told of work, in estimated nanoseconds, and may end it by returning a failure.
typedef struct {
  ps_status (*spend)(void *context, double nanoseconds, bool is_evaluation);
  void *context;
} ps_meter;

// Row i has the entries start[i] to start[i + 1] - 1. They are bounded.
typedef struct {
  int rows, columns;
  int *start, *column;
  ps_interval *entry;
} ps_interval_matrix;

// How much row i's entries should count when pivots are chosen. Where there is a choice of rows,
// one that is known only roughly, as at its own singular point, is a poor one.
static inline double ps_row_weight(const ps_interval_matrix *matrix, int i) {
  const double straddling = 0x1p-10; // what an entry counts for that may be 0
  const double roughness = 0x1p26;   // so an exact row wins, until it has lost half its digits
  double largest = DBL_MIN, widest = 0;
  for (int at = matrix->start[i]; at < matrix->start[i + 1]; at++) {
    largest = ps_max(largest, ps_absolute(matrix->entry[at]).lo +
                                  straddling * ps_magnitude(matrix->entry[at]));
    widest = ps_max(widest, ps_width(matrix->entry[at]));
  }
  return 1 / (matrix->rows > matrix->columns ? largest + roughness * widest : largest);
}

// The dense way: Y, near the inverse of the middle of J, and the product Y J.
typedef struct {
  ps_interval *product; // row by row
  double *inverse, *scratch;
} ps_preconditioner;

// These must be zeroed, and take their memory when first used.
void ps_preconditioner_free(ps_preconditioner *y);
// Sets pivot_row[j] for each column. *regular is false if there is no such Y.
ps_status ps_precondition(ps_preconditioner *y, const ps_interval_matrix *matrix, bool avx2,
                          ps_meter meter, int *pivot_row, bool *regular);
// Row j of Y v.
ps_interval ps_preconditioned(const ps_preconditioner *y, int columns, const int *pivot_row, int j,
                              const ps_interval *v);

// The sparse way: Gaussian elimination in intervals. Its cost is linear for a band. Its bounds are
// the best possible for an M-matrix, but may be far too wide for others.
typedef struct {
  int *place, *column_at; // the order of elimination, both ways
  int *next, *first, *start, *end;
  double *weight;
  ps_interval *right;
  struct ps_sparse_entry *entries, *steps;
  size_t used, budget;
  int *last_step; // by place
} ps_elimination;

void ps_elimination_free(ps_elimination *lu);
// *regular proves that every matrix in J is so. It is false also if the factors fill up.
ps_status ps_eliminate(ps_elimination *lu, const ps_interval_matrix *matrix, ps_meter meter,
                       int *pivot_row, bool *regular);
ps_interval ps_elimination_pivot(const ps_elimination *lu, int row);
// Encloses every solution x.
void ps_elimination_solve(ps_elimination *lu, const ps_interval_matrix *matrix,
                          const int *pivot_row, const ps_interval *v, ps_interval *x);

#endif
