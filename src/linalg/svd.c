#include "linalg/svd.h"

#include <float.h>

#include "base/memory.h"
#include "linalg/rotations.h"

enum { MAX_SWEEPS = 60 };

static double *row_at(const ps_svd *svd, int k) { return svd->w + (size_t)k * (svd->columns + 1); }

ps_status ps_svd_init(ps_svd *svd, int rows, int columns) {
  int count = rows < columns ? rows : columns;
  *svd = (ps_svd){.rows = rows, .columns = columns, .count = count};
  svd->singular = PS_NEW(double, count);
  size_t entries = (size_t)count * (columns + 1);
  svd->w = PS_NEW(double, entries);
  svd->spare_row = PS_NEW(double, columns + 1);
  svd->extent = PS_NEW(int, columns);
  return svd->singular && svd->w && svd->spare_row && svd->extent ? PS_OK : PS_NO_MEMORY;
}

void ps_svd_free(ps_svd *svd) {
  free(svd->singular);
  free(svd->w);
  free(svd->spare_row);
  free(svd->extent);
  *svd = (ps_svd){0};
}

ps_triangle ps_svd_triangle(const ps_svd *svd, double diagonal) {
  ps_triangle triangle = {svd->count, svd->count,    svd->columns + 1,
                          svd->w,     svd->singular, svd->extent};
  memset(svd->w, 0, svd->count * triangle.stride * sizeof *svd->w);
  memset(svd->extent, 0, svd->count * sizeof *svd->extent);
  ps_triangle_reset(&triangle, diagonal);
  return triangle;
}

// A power of two that brings the largest entry near 1, if its square could leave the range.
static double safe_unit(const double *a, size_t size) {
  double largest = 0;
  for (size_t i = 0; i < size; i++)
    if (fabs(a[i]) > largest) largest = fabs(a[i]);
  bool safe = largest < DBL_MIN || (largest > 0x1p-100 && largest < 0x1p100);
  return safe ? 1 : ldexp(1, -ilogb(largest));
}

static ps_status load(ps_svd *svd, const double *a, const double *b, double unit,
                      const ps_watch *watch) {
  int n = svd->columns;
  bool tall = svd->rows > n;
  ps_triangle triangle = tall ? ps_svd_triangle(svd, 0) : (ps_triangle){0};
  for (int i = 0; i < svd->rows; i++) {
    double *row = tall ? svd->spare_row : row_at(svd, i);
    for (int j = 0; j < n; j++) row[j] = unit * a[(size_t)i * n + j];
    row[n] = b != NULL ? b[i] : 0;
    if (tall) ps_triangle_add(&triangle, row, 0, n, row[n]);
    if (n > 16) PS_TRY(ps_poll(watch));
  }
  for (int i = 0; tall && i < n; i++) row_at(svd, i)[n] = triangle.right[i];
  return PS_OK;
}

// Until the end of the factorisation, `singular` holds the rows' squared lengths.
static void bring_longest_to(ps_svd *svd, int k) {
  int longest = k;
  for (int i = k + 1; i < svd->count; i++)
    if (svd->singular[i] > svd->singular[longest]) longest = i;
  if (longest == k) return;
  ps_rotate(row_at(svd, k), row_at(svd, longest), svd->columns + 1, 0, 1);
  double square = svd->singular[k];
  svd->singular[k] = svd->singular[longest];
  svd->singular[longest] = square;
}

// False if the two rows were orthogonal already.
static bool make_orthogonal(ps_svd *svd, int i, int j, double tolerance) {
  int n = svd->columns;
  double *x = row_at(svd, i), *y = row_at(svd, j), *square = svd->singular;
  if (square[j] < 0x1p-700) return false;
  double product = ps_dot(x, y, n);
  if (fabs(product) <= tolerance * sqrt(square[i] * square[j])) return false;
  double half_gap = (square[i] - square[j]) / 2;
  double t = product / (half_gap + copysign(ps_norm((double[]){half_gap, product}, 2), half_gap));
  double c = 1 / sqrt(1 + t * t);
  ps_rotate(x, y, n + 1, c, c * t);
  square[i] += t * product;
  double shorter = square[j] - t * product;
  square[j] = shorter > square[j] / 8 ? shorter : ps_dot(y, y, n); // afresh after cancellation
  return true;
}

ps_status ps_svd_factor(ps_svd *svd, const double *a, const double *b, const ps_watch *watch) {
  int n = svd->columns;
  double unit = safe_unit(a, (size_t)svd->rows * n), tolerance = 2 * sqrt(n) * DBL_EPSILON;
  PS_TRY(load(svd, a, b, unit, watch));

  bool rotated = true;
  for (int sweep = 0; rotated && sweep < MAX_SWEEPS; sweep++) {
    rotated = false;
    for (int k = 0; k < svd->count; k++)
      svd->singular[k] = ps_dot(row_at(svd, k), row_at(svd, k), n);
    for (int i = 0; i + 1 < svd->count; i++) {
      bring_longest_to(svd, i); // de Rijk's order needs fewer sweeps, and sorts the values
      for (int j = i + 1; j < svd->count; j++) rotated |= make_orthogonal(svd, i, j, tolerance);
      if (n > 16) PS_TRY(ps_poll(watch));
    }
  }

  for (int k = 0; k < svd->count; k++) {
    svd->singular[k] = sqrt(svd->singular[k]) / unit;
    for (int j = 0; unit != 1 && j < n; j++) row_at(svd, k)[j] /= unit;
  }
  return PS_OK;
}

int ps_svd_rank(const ps_svd *svd, double cutoff) {
  int rank = 0;
  while (rank < svd->count && svd->singular[rank] > cutoff * svd->singular[0]) rank++;
  return rank;
}

void ps_svd_solve(const ps_svd *svd, int rank, double damping, double *x) {
  int n = svd->columns;
  memset(x, 0, n * sizeof *x);
  for (int k = 0; k < rank; k++) {
    const double *row = row_at(svd, k);
    double s = svd->singular[k], along = row[n] / (s + damping / s), inverse = 1 / s;
    for (int j = 0; j < n; j++) x[j] += along * (row[j] * inverse);
  }
}
