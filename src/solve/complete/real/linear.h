// The equations over a box in mean-value form: f(x) lies in f(c) + J (x - c), where c is the box's
// centre and J bounds the slopes. Interval Newton steps and Krawczyk's test both work from it.
#ifndef PS_SOLVE_COMPLETE_REAL_LINEAR_H
#define PS_SOLVE_COMPLETE_REAL_LINEAR_H

#include "expr/mean_value.h"
#include "solve/complete/worker.h"

// Boxes hold a range for every unknown of the problem. Only the continuous ones are columns, and
// only the equations that hold one of them are rows.
typedef struct {
  ps_worker *worker;
  int columns, rows;
  int *unknown, *equation; // of each column and row
  bool *is_row;            // by constraint: whether it holds a continuous unknown

  bool is_rational; // the continuous unknowns meet only + - * / and whole powers

  ps_trouble trouble;   // in the box
  bool bounded;         // the next four are set, which needs a box without trouble
  ps_interval *slopes;  // J, row by row
  ps_interval *values;  // f(c)
  ps_interval *centre;  // c as a box, and then the other nodes' ranges there
  ps_interval *offsets; // x - c, by column

  bool preconditioned; // the next two are set, with Y near the inverse of J on `columns` rows
  ps_interval *a, *b;  // Y J and Y f(c)

  ps_taylor taylor; // used if there is one column
  double *tableau;
  int *pivot_row;
  ps_interval *partial_sums;
} ps_linear;

// It must be zeroed. After a failure it still needs ps_linear_free.
ps_status ps_linear_init(ps_linear *linear, ps_worker *worker);
void ps_linear_free(ps_linear *linear);

// worker->point must hold the values of the other unknowns.
ps_status ps_linearize(ps_linear *linear, const ps_interval *box, ps_purpose purpose);

// Narrows the box just linearized, keeping every root. False if there is none.
bool ps_linear_narrow(ps_linear *linear, ps_interval *box);

// Krawczyk's operator for one column: c - Y f(c) + (I - Y J) (x - c). It holds every root of the
// box; and if it lies inside the box in every column, the chosen rows have exactly one root there.
// *noise is the part of its width that rounding in f(c) alone accounts for.
ps_interval ps_krawczyk(const ps_linear *linear, int column, double *noise);

#endif
