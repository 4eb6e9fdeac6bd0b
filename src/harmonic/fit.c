// Each block of samples is folded into one triangle by Householder reflections, and the triangle's
// SVD reveals the rank. The normal equations would be faster, but square the condition number.
// Whole blocks vectorize, which the row-by-row rotations of linalg/triangle.h do not.
#include "harmonic/fit.h"

#include <string.h>

#include "base/memory.h"
#include "harmonic/dot.h"
#include "linalg/svd.h"

enum { ROWS = 128 };

// The columns are 1, the cosines, the sines, and last y / scale.
typedef struct {
  size_t unknowns;
  double scale;
  double *block;    // unknowns + 1 columns of ROWS
  double *triangle; // unknowns rows of as many
  double *right_side, *solution;
  double unexplained; // the sum of squares of y that no column reaches
  ps_svd svd;
} workspace;

static ps_status fill_block(workspace *w, const ps_fit *fit, size_t first, ps_cursor *cursor,
                            bool avx2) {
  size_t rows = ps_smaller(ROWS, fit->samples - first);
  if (rows < ROWS) memset(w->block, 0, (w->unknowns + 1) * ROWS * sizeof(double));
  ps_wide p[ROWS];
  for (size_t i = 0; i < rows; i++) {
    p[i] = ps_wide_p(cursor, ps_widen(fit->x[first + i]));
    PS_TRY(cursor->status);
    w->block[i] = 1;
    w->block[w->unknowns * ROWS + i] = fit->y[first + i] / w->scale;
  }
  for (size_t k = 0; k < fit->terms; k++)
    ps_circle_of_products(avx2, ps_rate(fit->frequencies[k]), p, rows, w->block + (1 + k) * ROWS,
                          w->block + (1 + fit->terms + k) * ROWS);
  return PS_OK;
}

// The reflection's vector is `head` in the triangle's row and `v` in the block.
typedef struct {
  double head, weight;
  const double *v;
} reflection;

PS_INLINE void reflect(const reflection *h, double *top, double *column) {
  const double *v = h->v;
  double amount = h->weight * (h->head * *top + ps_inline_dot(v, column, ROWS));
  *top -= amount * h->head;
  PS_UNROLLED for (size_t i = 0; i < ROWS; i += PS_LANES) {
    PS_SET_LANES(column + i, PS_LANES_AT(column + i) - amount * PS_LANES_AT(v + i));
  }
}

PS_KERNEL(eliminate_column, (workspace * w, size_t j), (w, j)) {
  double *row = w->triangle + j * w->unknowns, *v = w->block + j * ROWS;
  double below = ps_inline_dot(v, v, ROWS);
  if (below < 1e-100) return; // only rounding is left, and its square could underflow
  double norm = copysign(sqrt(row[j] * row[j] + below), row[j]), head = row[j] + norm;
  reflection h = {head, 1 / (head * norm), v};
  row[j] = -norm;
  for (size_t k = j + 1; k < w->unknowns; k++) reflect(&h, row + k, w->block + k * ROWS);
  reflect(&h, w->right_side + j, w->block + w->unknowns * ROWS);
}

static ps_status triangulate(workspace *w, const ps_fit *fit, ps_cursor *cursor,
                             const ps_runtime *runtime) {
  const double *rest_of_y = w->block + w->unknowns * ROWS;
  for (size_t first = 0; first < fit->samples; first += ROWS) {
    PS_TRY(fill_block(w, fit, first, cursor, runtime->avx2));
    for (size_t j = 0; j < w->unknowns; j++) {
      PS_TRY(ps_poll(runtime->watch));
      eliminate_column(runtime->avx2, w, j);
    }
    w->unexplained += ps_lanes_dot(runtime->avx2, rest_of_y, rest_of_y, ROWS);
  }
  return PS_OK;
}

static ps_status solve(workspace *w, ps_fit *fit, const ps_runtime *runtime) {
  size_t n = w->unknowns;
  PS_TRY(ps_svd_init(&w->svd, (int)n, (int)n));
  PS_TRY(ps_svd_factor(&w->svd, w->triangle, w->right_side, runtime->watch));
  fit->rank = ps_svd_rank(&w->svd, fit->cutoff);
  ps_svd_solve(&w->svd, fit->rank, 0, w->solution);
  double squares = w->unexplained;
  for (size_t j = 0; j < n; j++) {
    double miss =
        ps_lanes_dot(runtime->avx2, w->triangle + j * n, w->solution, n) - w->right_side[j];
    squares += miss * miss;
    fit->singular[j] = w->svd.singular[j];
  }
  fit->residual = w->scale * sqrt(squares);
  fit->a0 = w->scale * w->solution[0];
  for (size_t k = 0; k < fit->terms; k++) {
    fit->a[k] = w->scale * w->solution[1 + k];
    fit->b[k] = w->scale * w->solution[1 + fit->terms + k];
  }
  return PS_OK;
}

ps_status ps_fit_samples(ps_fit *fit, ps_cursor *cursor, const ps_runtime *runtime) {
  size_t n = 2 * fit->terms + 1;
  workspace w = {.unknowns = n, .scale = 1e-300};
  for (size_t i = 0; i < fit->samples; i++) w.scale = fmax(w.scale, fabs(fit->y[i]));
  w.block = PS_NEW(double, (n + 1) * ROWS + n * n + 2 * n);
  if (w.block == NULL) return PS_NO_MEMORY;
  w.triangle = w.block + (n + 1) * ROWS;
  w.right_side = w.triangle + n * n;
  w.solution = w.right_side + n;
  ps_status status = triangulate(&w, fit, cursor, runtime);
  if (status == PS_OK) status = solve(&w, fit, runtime);
  ps_svd_free(&w.svd);
  free(w.block);
  return status;
}
