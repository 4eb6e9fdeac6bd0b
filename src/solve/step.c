#include "solve/step.h"

#include "base/memory.h"
#include "linalg/rotations.h"
#include "linalg/triangle.h"

// Past this many singular values, a QR factorisation of the regularized problem stands in for the
// SVD, with the cut-off as the least regularizer. It is ten times faster, and far more on a band.
enum { LARGEST_SVD = 24 };

ps_status ps_step_init(ps_step *step, const ps_system *system) {
  size_t m = system->m, n = system->n;
  *step = (ps_step){.system = system};
  step->free = PS_NEW(int, n);
  step->a = PS_NEW(double, m *n);
  step->weight = PS_NEW(double, 3 * m + 4 * n);
  if (!step->free || !step->a || !step->weight) return PS_NO_MEMORY;
  step->b = step->weight + m;
  step->scale = step->b + m;
  step->y = step->scale + n;
  step->scratch = step->y + n;
  return ps_svd_init(&step->svd, system->m, system->n);
}

void ps_step_free(ps_step *step) {
  free(step->free);
  free(step->a);
  free(step->weight);
  ps_svd_free(&step->svd);
}

void ps_step_restart(ps_step *step, bool balanced) {
  step->balanced = balanced;
  for (int i = 0; i < step->system->m; i++) step->weight[i] = 1;
  for (int j = 0; j < step->system->n; j++) step->scale[j] = 0;
}

// Each weighted residual becomes about the distance, in units, to its equation's own zeros.
static void balance_rows(ps_step *step, const double *x, const double *f, const double *jacobian,
                         const double *lo, const double *hi) {
  int n = step->system->n;
  double *unit = step->scratch;
  for (int j = 0; j < n; j++) unit[j] = lo[j] < hi[j] ? ps_unit(step->system, j, x[j]) : 0;
  for (int i = 0; i < step->system->m; i++, jacobian += n) {
    double size = 0;
    for (int j = 0; j < n; j++) size += fabs(jacobian[j]) * unit[j];
    size = ps_max(size, fabs(f[i]) / 16);
    if (size > 0) step->weight[i] = 1 / ps_clamp(size, DBL_MIN, DBL_MAX);
  }
}

static void choose_free(ps_step *step, const double *x, const double *jacobian, const double *pull,
                        const double *lo, const double *hi) {
  int m = step->system->m, n = step->system->n;
  step->count = 0;
  for (int j = 0; j < n; j++) {
    if (lo[j] == hi[j]) continue;
    if (x[j] == lo[j] || x[j] == hi[j]) {
      double descent = pull ? -pull[j] * ps_dot(step->b, step->b, m) : 0;
      for (int i = 0; i < m; i++)
        descent += step->weight[i] * jacobian[(size_t)i * n + j] * step->b[i];
      if (x[j] == lo[j] ? descent < 0 : descent > 0) continue;
    }
    step->free[step->count++] = j;
  }
}

static void scale_columns(ps_step *step) {
  int m = step->system->m, k = step->count;
  double *longest = step->scratch;
  memset(longest, 0, k * sizeof *longest);
  for (const double *row = step->a; row < step->a + (size_t)m * k; row += k)
    for (int c = 0; c < k; c++) longest[c] = ps_max(longest[c], fabs(row[c]));
  for (int c = 0; c < k; c++) {
    double *scale = &step->scale[step->free[c]];
    *scale = ps_max(ps_max(*scale * 0.5, longest[c]), DBL_MIN);
    // With unknowns to spare, the one that matters least would otherwise move the most.
    if (k > m && step->balanced)
      *scale = ps_max(*scale, 1 / ps_range_width(step->system, step->free[c]));
    longest[c] = 1 / *scale;
  }
  for (double *row = step->a; row < step->a + (size_t)m * k; row += k)
    for (int c = 0; c < k; c++) row[c] *= longest[c];
}

// tau is taken from the entries' sizes, which spares forming A'A.
static void measure(ps_step *step) {
  int k = step->count;
  double *row_sums = step->scratch, *gradient = step->scratch + k;
  memset(step->scratch, 0, 2 * k * sizeof(double));
  for (int i = 0; i < step->system->m; i++) {
    const double *row = step->a + (size_t)i * k;
    double sum = 0;
    for (int c = 0; c < k; c++) sum += fabs(row[c]);
    for (int c = 0; c < k; c++) {
      row_sums[c] += fabs(row[c]) * sum;
      gradient[c] += row[c] * step->b[i];
    }
  }
  step->tau = step->rho = 0;
  for (int c = 0; c < k; c++) {
    step->tau = ps_max(step->tau, row_sums[c]);
    step->rho = ps_max(step->rho, fabs(gradient[c]));
  }
}

ps_status ps_step_prepare(ps_step *step, const double *x, const double *f, const double *jacobian,
                          const double *pull, const double *lo, const double *hi) {
  int m = step->system->m, n = step->system->n;
  if (step->balanced) balance_rows(step, x, f, jacobian, lo, hi);
  for (int i = 0; i < m; i++) step->b[i] = -step->weight[i] * f[i];
  choose_free(step, x, jacobian, pull, lo, hi);

  double *entry = step->a;
  for (int i = 0; i < m; i++, jacobian += n) {
    for (int c = 0; c < step->count; c++) {
      int j = step->free[c];
      double slope = step->weight[i] * jacobian[j] - (pull ? step->b[i] * pull[j] : 0);
      *entry++ = ps_clamp(slope, -DBL_MAX, DBL_MAX);
    }
  }
  scale_columns(step);
  measure(step);
  ps_svd_set_columns(&step->svd, step->count);
  if (step->svd.count > LARGEST_SVD) return PS_OK;
  return ps_svd_factor(&step->svd, step->a, step->b, step->system->watch);
}

static ps_status solve_tall(ps_step *step, double eps) {
  int k = step->count;
  ps_triangle triangle = {k, step->svd.w, step->svd.extent};
  ps_triangle_reset(triangle, sqrt(eps));
  for (int i = 0; i < step->system->m; i++) {
    memcpy(step->scratch, step->a + (size_t)i * k, k * sizeof(double));
    ps_triangle_add(triangle, step->scratch, step->b[i]);
    PS_TRY(ps_poll(step->system->watch));
  }
  ps_triangle_solve(triangle, step->y);
  return PS_OK;
}

// y = A'z with (A A' + eps I) z = b, where the triangle R of A' has R'R = A A' + eps I.
static ps_status solve_wide(ps_step *step, double eps) {
  int m = step->system->m, k = step->count;
  ps_triangle triangle = {m, step->svd.w, step->svd.extent};
  ps_triangle_reset(triangle, sqrt(eps));
  double *z = step->scratch;
  for (int c = 0; c < k; c++) {
    for (int i = 0; i < m; i++) z[i] = step->a[(size_t)i * k + c];
    ps_triangle_add(triangle, z, 0);
    PS_TRY(ps_poll(step->system->watch));
  }
  ps_triangle_solve_normal(triangle, step->b, z);
  memset(step->y, 0, k * sizeof(double));
  for (int i = 0; i < m; i++)
    for (int c = 0; c < k; c++) step->y[c] += step->a[(size_t)i * k + c] * z[i];
  return PS_OK;
}

ps_status ps_step_solve(ps_step *step, double eps, double cutoff, double *delta) {
  if (step->svd.count <= LARGEST_SVD)
    ps_svd_solve(&step->svd, ps_svd_rank(&step->svd, cutoff), eps, step->y);
  else if (step->system->m >= step->count)
    PS_TRY(solve_tall(step, ps_max(eps, 1e6 * cutoff * cutoff)));
  else
    PS_TRY(solve_wide(step, ps_max(eps, cutoff * step->tau)));
  memset(delta, 0, step->system->n * sizeof *delta);
  for (int c = 0; c < step->count; c++) {
    double change = step->y[c] / step->scale[step->free[c]];
    delta[step->free[c]] = isnan(change) ? 0 : ps_clamp(change, -DBL_MAX, DBL_MAX);
  }
  return PS_OK;
}

ps_forecast ps_step_forecast(ps_step *step, const double *delta) {
  int m = step->system->m, k = step->count;
  double inverse = 1 / ps_norm(step->b, m), gain = 0, image = 0, *y = step->scratch;
  for (int c = 0; c < k; c++) y[c] = delta[step->free[c]] * step->scale[step->free[c]] * inverse;
  for (int i = 0; i < m; i++) {
    double change = ps_dot(step->a + (size_t)i * k, y, k);
    gain += change * (2 * step->b[i] * inverse - change);
    image += change * change;
  }
  double length = ps_dot(y, y, k);
  return (ps_forecast){gain, length > 0 && isfinite(image) ? image / length : 0};
}

double ps_step_merit(ps_step *step, const double *f) {
  for (int i = 0; i < step->system->m; i++) step->scratch[i] = step->weight[i] * f[i];
  return ps_norm(step->scratch, step->system->m);
}
