// The equations over a box in mean-value form: f(x) lies in f(c) + J (x - c), where c is the box's
// centre and J bounds the slopes. Interval Newton steps and Krawczyk's test both work from it.
#ifndef PS_EXPR_MEAN_VALUE_H
#define PS_EXPR_MEAN_VALUE_H

#include "expr/enclosure.h"
#include "expr/precise.h"
#include "expr/taylor.h"
#include "number/interval_matrix.h"

// Boxes hold a range for every unknown of the problem. Only the continuous ones are columns, and
// only the equations that hold one of them are rows.
typedef struct {
  ps_enclosure *enclosure; // borrowed
  ps_meter meter;
  ps_precise *precise; // made by ps_mean_value_precise
  bool avx2;           // false unless the owner sets it
  int columns, rows;
  int *unknown, *equation; // of each column and row
  bool *varies, *is_read;  // by node: whether it holds a column; whether a row holds it
  bool *is_row;            // by constraint: whether it holds a continuous unknown

  bool is_rational; // the continuous unknowns meet only + - * / and whole powers

  ps_trouble trouble;        // in the box, as far as it bears on the purpose
  bool bounded;              // the next four are set, which needs a box without trouble
  ps_interval_matrix slopes; // J
  ps_interval *values;       // f(c)
  ps_interval *centre;       // c as a box, and then the other nodes' ranges there
  ps_interval *offsets;      // x - c, by column

  bool preconditioned; // J has been inverted on the rows pivot_row[j], one for each column
  int *pivot_row;

  // Private.
  bool is_sparse; // by elimination; else by a matrix Y
  ps_elimination elimination;
  ps_preconditioner y;
  ps_interval *b;     // Y f(c), or the enclosure of J^-1 f(c)
  ps_interval *noise; // in the latter
  ps_interval *scratch;
  ps_taylor taylor; // used if there is one column
  int *every_column;
  int *fixed; // the other unknowns, and then -1
} ps_mean_value;

// is_free marks the continuous unknowns. After a failure it still needs ps_mean_value_free.
ps_status ps_mean_value_init(ps_mean_value *form, ps_enclosure *enclosure, const bool *is_free,
                             ps_meter meter);
void ps_mean_value_free(ps_mean_value *form);

// Slopes from the centre serve to narrow a box. To prove a root unique they must hold throughout.
typedef enum { PS_TO_NARROW, PS_TO_PROVE } ps_purpose;
// `point` must hold the values of the other unknowns; its continuous ones are scratch.
ps_status ps_mean_value_expand(ps_mean_value *form, const ps_interval *box, ps_coordinate *point,
                               ps_purpose purpose);

// Does the box just expanded again in ball arithmetic, which may succeed where doubles failed.
// A row may then be scaled, by ps_precise_scale.
ps_status ps_mean_value_sharpen(ps_mean_value *form, const ps_interval *box, ps_coordinate *point);
ps_status ps_mean_value_precise(ps_mean_value *form);

// Narrows the box just expanded, keeping every root. False if there is none.
bool ps_mean_value_narrow(ps_mean_value *form, ps_interval *box);

// Krawczyk's operator for one column: c - Y f(c) + (I - Y J) (x - c). It holds every root of the
// box; and if it lies inside the box in every column, the chosen rows have exactly one root there.
// For a large sparse J it is Newton's operator c - J^-1 f(c), of which the same is true.
// *noise is the part of its width that rounding in f(c) alone accounts for.
ps_interval ps_mean_value_krawczyk(const ps_mean_value *form, int column, double *noise);

// The same less c, for any centre in the box: f is `values` there, by row, and the roots sought lie
// within `offsets` of it, by column. `image` is a third array.
void ps_mean_value_contract(ps_mean_value *form, const ps_interval *values,
                            const ps_interval *offsets, ps_interval *image);

// One row of J times the offsets. It needs only `bounded`.
ps_interval ps_mean_value_row_product(const ps_mean_value *form, int row,
                                      const ps_interval *offsets);

// How much the slopes that bear on a column vary, against their size. It needs `preconditioned`.
double ps_mean_value_spread(const ps_mean_value *form, int column);

#endif
