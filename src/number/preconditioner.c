// The matrix is stored densely, but its zeros are skipped: a band of width b costs b n^2.
#include <string.h>

#include "base/lanes.h"
#include "base/memory.h"
#include "number/interval_matrix.h"

void ps_preconditioner_free(ps_preconditioner *y) {
  free(y->product);
  free(y->inverse);
}

PS_KERNEL(subtract, (double *target, const double *source, double factor, int count),
          (target, source, factor, count)) {
  int j = 0;
  for (; j + PS_LANES <= count; j += PS_LANES)
    PS_SET_LANES(target + j, PS_LANES_AT(target + j) - factor * PS_LANES_AT(source + j));
  for (; j < count; j++) target[j] -= factor * source[j];
}

// Elimination in place: a column that is done holds the inverse of L from then on.
static ps_status eliminate(ps_preconditioner *y, const ps_interval_matrix *matrix, bool avx2,
                           ps_meter meter, int *pivot_row, bool *regular) {
  size_t m = (size_t)matrix->rows, k = (size_t)matrix->columns;
  double *table = y->inverse, *weight = y->scratch; // 0 once a row is used
  memset(table, 0, m * k * sizeof *table);
  for (size_t i = 0; i < m; i++) {
    for (int at = matrix->start[i]; at < matrix->start[i + 1]; at++)
      table[i * k + matrix->column[at]] = ps_middle(matrix->entry[at]);
    weight[i] = ps_row_weight(matrix, (int)i);
  }
  for (size_t j = 0; j < k; j++) {
    double best = 0, work = 3.0 * (double)m;
    for (size_t i = 0; i < m; i++) {
      double merit = fabs(table[i * k + j]) * weight[i];
      if (merit > best) best = merit, pivot_row[j] = (int)i;
    }
    *regular = best > 0;
    if (!*regular) return PS_OK;
    weight[pivot_row[j]] = 0;
    double *source = table + pivot_row[j] * k, inverse = 1 / source[j];
    source[j] = 1;
    for (size_t l = 0; l < k; l++) source[l] *= inverse;
    for (size_t i = 0; i < m; i++) {
      double factor = table[i * k + j];
      if (weight[i] == 0 || factor == 0) continue;
      table[i * k + j] = 0;
      subtract(avx2, table + i * k, source, factor, (int)k);
      work += 4 + 0.25 * (double)k;
    }
    PS_TRY(meter.spend(meter.context, work, false));
  }
  return PS_OK;
}

// Y[j][l] becomes inverse[pivot_row[j]][l], which multiplies row pivot_row[l].
static double substitute(ps_preconditioner *y, size_t k, bool avx2, const int *pivot_row,
                         size_t j) {
  double *row = y->inverse + pivot_row[j] * k, *upper = y->scratch, work = (double)k;
  for (size_t l = j + 1; l < k; l++) upper[l] = row[l], row[l] = 0;
  for (size_t l = j + 1; l < k; l++) {
    if (upper[l] == 0) continue;
    subtract(avx2, row, y->inverse + pivot_row[l] * k, upper[l], (int)k);
    work += 4 + 0.25 * (double)k;
  }
  return work;
}

// Row j of Y J. Each end is summed in plain floating point; the error of k products and sums is
// below (k + 1) units of roundoff times the sum of their sizes.
static bool multiply(ps_preconditioner *y, const ps_interval_matrix *matrix, const int *pivot_row,
                     size_t j) {
  size_t k = (size_t)matrix->columns;
  const double *factors = y->inverse + pivot_row[j] * k;
  ps_interval *a = y->product + j * k;
  double *size = y->scratch;
  for (size_t l = 0; l < k; l++) a[l] = ps_just(0), size[l] = 0;
  for (size_t r = 0; r < k; r++) {
    double factor = factors[r];
    if (factor == 0) continue;
    if (!isfinite(factor)) return false;
    for (int at = matrix->start[pivot_row[r]]; at < matrix->start[pivot_row[r] + 1]; at++) {
      double first = factor * matrix->entry[at].lo, last = factor * matrix->entry[at].hi;
      int l = matrix->column[at];
      a[l].lo += ps_min(first, last);
      a[l].hi += ps_max(first, last);
      size[l] += ps_max(fabs(first), fabs(last));
    }
  }
  for (size_t l = 0; l < k; l++) {
    double error = (double)(k + 2) * DBL_EPSILON * size[l] + DBL_MIN;
    if (!(error < 1e250)) return false; // so that no sum has overflowed
    a[l] = (ps_interval){a[l].lo - error, a[l].hi + error};
  }
  return true;
}

ps_status ps_precondition(ps_preconditioner *y, const ps_interval_matrix *matrix, bool avx2,
                          ps_meter meter, int *pivot_row, bool *regular) {
  size_t m = (size_t)matrix->rows, k = (size_t)matrix->columns;
  if (y->product == NULL) y->product = PS_NEW(ps_interval, k * k);
  if (y->inverse == NULL) y->inverse = PS_NEW(double, m *k + m);
  if (y->product == NULL || y->inverse == NULL) return PS_NO_MEMORY;
  y->scratch = y->inverse + m * k;
  *regular = true;
  PS_TRY(eliminate(y, matrix, avx2, meter, pivot_row, regular));
  for (size_t j = k; *regular && j-- > 0;) {
    double work = substitute(y, k, avx2, pivot_row, j);
    *regular = multiply(y, matrix, pivot_row, j);
    PS_TRY(meter.spend(meter.context, work + 4.0 * (double)k + 1.5 * matrix->start[m], false));
  }
  return PS_OK;
}

ps_interval ps_preconditioned(const ps_preconditioner *y, int columns, const int *pivot_row, int j,
                              const ps_interval *v) {
  const double *factors = y->inverse + (size_t)pivot_row[j] * columns;
  ps_interval total = ps_just(0);
  for (int r = 0; r < columns; r++)
    if (factors[r] != 0) total = ps_sum(total, ps_scaled(v[pivot_row[r]], factors[r]));
  return total;
}
