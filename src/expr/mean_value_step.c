// What follows from a mean-value form once it is expanded: Newton's step, and Krawczyk's operator.
#include "expr/mean_value.h"

// value + slopes . offsets = 0, solved for each offset in turn.
static bool narrow_by_row(ps_mean_value *form, const ps_interval *slopes, const int *column,
                          int count, ps_interval value) {
  ps_interval *offsets = form->offsets, *after = form->scratch;
  after[count] = ps_just(0);
  for (int k = count - 1; k >= 0; k--)
    after[k] = ps_sum(after[k + 1], ps_product(slopes[k], offsets[column[k]]));
  if (!ps_holds(ps_sum(value, after[0]), 0)) return false;
  for (int k = 0; k < count; k++) {
    ps_interval *offset = &offsets[column[k]];
    *offset = ps_factor_preimage(*offset, slopes[k], ps_negated(ps_sum(value, after[k + 1])));
    if (ps_is_empty(*offset)) return false;
    value = ps_sum(value, ps_product(slopes[k], *offset));
  }
  return true;
}

bool ps_mean_value_narrow(ps_mean_value *form, ps_interval *box) {
  const ps_interval_matrix *matrix = &form->slopes;
  int k = form->columns;
  for (int r = 0; form->bounded && r < form->rows; r++) {
    int at = matrix->start[r];
    if (!narrow_by_row(form, matrix->entry + at, matrix->column + at, matrix->start[r + 1] - at,
                       form->values[r]))
      return false;
  }
  for (int j = 0; form->preconditioned && j < k; j++) {
    if (form->is_sparse) form->offsets[j] = ps_meet(form->offsets[j], ps_negated(form->b[j]));
    if (form->is_sparse ? ps_is_empty(form->offsets[j])
                        : !narrow_by_row(form, form->y.product + (size_t)j * k, form->every_column,
                                         k, form->b[j]))
      return false;
  }
  for (int j = 0; form->bounded && j < k; j++) {
    int i = form->unknown[j];
    box[i] = ps_meet(box[i], ps_sum(form->centre[i], form->offsets[j]));
    if (ps_is_empty(box[i])) return false;
  }
  return true;
}

// Row j of -b + (I - Y J) offsets.
static ps_interval krawczyk_step(const ps_mean_value *form, int j, ps_interval b,
                                 const ps_interval *offsets) {
  ps_interval step = ps_negated(b);
  for (int l = 0; !form->is_sparse && l < form->columns; l++) {
    ps_interval a = form->y.product[(size_t)j * form->columns + l];
    step = ps_sum(step, ps_product(ps_difference(ps_just(l == j), a), offsets[l]));
  }
  return step;
}

ps_interval ps_mean_value_krawczyk(const ps_mean_value *form, int column, double *noise) {
  *noise = ps_width(form->noise[column]);
  return ps_sum(form->centre[form->unknown[column]],
                krawczyk_step(form, column, form->b[column], form->offsets));
}

void ps_mean_value_contract(ps_mean_value *form, const ps_interval *values,
                            const ps_interval *offsets, ps_interval *image) {
  if (form->is_sparse)
    ps_elimination_solve(&form->elimination, &form->slopes, form->pivot_row, values, image);
  for (int j = 0; j < form->columns; j++) {
    if (!form->is_sparse)
      image[j] = ps_preconditioned(&form->y, form->columns, form->pivot_row, j, values);
    image[j] = krawczyk_step(form, j, image[j], offsets);
  }
}

ps_interval ps_mean_value_row_product(const ps_mean_value *form, int row,
                                      const ps_interval *offsets) {
  ps_interval total = ps_just(0);
  for (int at = form->slopes.start[row]; at < form->slopes.start[row + 1]; at++)
    total = ps_sum(total, ps_product(form->slopes.entry[at], offsets[form->slopes.column[at]]));
  return total;
}

double ps_mean_value_spread(const ps_mean_value *form, int column) {
  if (!form->is_sparse) return ps_width(form->y.product[(size_t)column * form->columns + column]);
  ps_interval pivot = ps_elimination_pivot(&form->elimination, form->pivot_row[column]);
  return ps_width(pivot) / ps_magnitude(pivot);
}
