// Bounds on the points e in [-1, 1]^columns for which each row of A e lies in a given interval.
// The dual simplex method only suggests how to combine the rows. What follows from a combination
// is worked out anew with its rounding bounded, so no bound rests on the method's accuracy.
#ifndef PS_SOLVE_COMPLETE_REAL_SIMPLEX_H
#define PS_SOLVE_COMPLETE_REAL_SIMPLEX_H

#include <stddef.h>

#include "base/status.h"
#include "number/interval.h"

// The variables are the columns, and after them the rows' values.
typedef struct {
  int rows, columns, stride;
  double *matrix;     // row by row. The sizes in a row must add up to 1 at most
  ps_interval *bound; // of each variable, within [-1, 1]
  int wanted;         // the first so many columns are narrowed
  double work;        // estimated nanoseconds, for the caller to take away
  bool avx2;

  // Private. The basic variables are the tableau times the others.
  double *tableau, *cost, *point, *lo, *hi, *value, *norm, *combination, *ratio, *capacity;
  int *basic, *nonbasic, *place, *candidate; // a place is a row, or -1 - column
} ps_simplex;

// It must be zeroed. After a failure it still needs ps_simplex_free.
ps_status ps_simplex_init(ps_simplex *lp, int max_rows, int max_columns, size_t max_entries,
                          bool avx2);
void ps_simplex_free(ps_simplex *lp);

// Starts a problem with no rows, for which rows * stride must stay within max_entries.
// Each new row is zeroed, for the caller to fill in with its bound.
void ps_simplex_reset(ps_simplex *lp, int columns, int wanted);
double *ps_simplex_add_row(ps_simplex *lp);
void ps_simplex_start(ps_simplex *lp);

typedef enum { PS_LP_EMPTY, PS_LP_SOLVED, PS_LP_CUT_SHORT } ps_lp_ending;

// Pushes a column down (sign 1) or up (sign -1), and narrows the bounds by what that shows.
// If it is solved, ps_simplex_value gives a point that meets the rows, near enough.
ps_lp_ending ps_simplex_push(ps_simplex *lp, int column, double sign, int max_pivots);

static inline double ps_simplex_value(const ps_simplex *lp, int column) {
  int place = lp->place[column];
  return place >= 0 ? lp->value[place] : lp->point[-1 - place];
}

#endif
