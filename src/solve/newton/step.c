#include "solve/newton/step.h"

#include "base/memory.h"
#include "linalg/rotations.h"
#include "linalg/triangle.h"

// Past this many singular values, a QR factorisation of the regularized problem stands in for the
// SVD, with the cut-off as the least regularizer. It is ten times faster, and far more on a band.
enum { LARGEST_SVD = 24 };
static const double FARTHEST_ZERO = 16; // in units: a flat equation must not outweigh the others
static const double FADING = 0.5; // of a column's scale, as fast as slopes fall to a double root
static const double RADIUS_SLACK = 1.1; // More's: a closer fit does not repay its solutions
static const double NOISE_MARGIN = 1e6; // keeps a QR's least regularizer well above its rounding

ps_status ps_step_init(ps_step *step, const ps_system *system) {
  size_t m = system->m, n = system->n, entries = m * n;
  *step = (ps_step){.system = system};
  step->free = PS_NEW(int, n);
  step->a = PS_NEW(double, entries);
  step->weight = PS_NEW(double, 3 * m + 5 * n);
  if (!step->free || !step->a || !step->weight) return PS_NO_MEMORY;
  step->b = step->weight + m;
  step->scale = step->b + m;
  step->y = step->scale + n;
  step->scratch = step->y + 2 * n;
  return ps_svd_init(&step->svd, system->m, system->n);
}

void ps_step_free(ps_step *step) {
  free(step->free);
  free(step->a);
  free(step->weight);
  ps_svd_free(&step->svd);
}

void ps_step_forget(ps_step *step) {
  for (int i = 0; i < step->system->m; i++) step->weight[i] = 1;
  for (int j = 0; j < step->system->n; j++) step->scale[j] = 0;
}

// No balanced column is longer than this, even after the scale has faded once.
void ps_step_scale_by_units(ps_step *step, const double *x) {
  for (int j = 0; j < step->system->n; j++) step->scale[j] = 2 / ps_unit(step->system, j, x[j]);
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
    size = ps_max(size, fabs(f[i]) / FARTHEST_ZERO);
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
      double descent = pull ? -pull[j] * step->merit * step->merit : 0;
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
    *scale = ps_max(ps_max(*scale * FADING, longest[c]), DBL_MIN);
    // With unknowns to spare, the one that matters least would otherwise move the most.
    if (k > m) *scale = ps_max(*scale, 1 / ps_range_width(step->system, step->free[c]));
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
  balance_rows(step, x, f, jacobian, lo, hi);
  for (int i = 0; i < m; i++) step->b[i] = -step->weight[i] * f[i];
  step->merit = ps_norm(step->b, m);
  step->length = 0;
  choose_free(step, x, jacobian, pull, lo, hi);

  ps_svd_set_columns(&step->svd, step->count);
  bool large = step->svd.count > LARGEST_SVD;
  step->work += (double)m * n * (large ? 8 : 8 * step->svd.count);
  step->pull = pull != NULL && large ? step->y + n : NULL;
  double *entry = step->a;
  for (int i = 0; i < m; i++, jacobian += n) {
    for (int c = 0; c < step->count; c++) {
      int j = step->free[c];
      double slope = step->weight[i] * jacobian[j] - (pull && !large ? step->b[i] * pull[j] : 0);
      *entry++ = ps_clamp(slope, -DBL_MAX, DBL_MAX);
    }
  }
  scale_columns(step);
  measure(step);
  for (int c = 0; pull != NULL && large && c < step->count; c++)
    step->pull[c] = pull[step->free[c]] / step->scale[step->free[c]];
  return large ? PS_OK : ps_svd_factor(&step->svd, step->a, step->b, step->system->watch);
}

// Each of the three ways to solve sets y, and *softness to y'(A'A + eps I)^-1 y.
static void solve_by_svd(ps_step *step, double eps, double cutoff, double *softness) {
  const ps_svd *svd = &step->svd;
  int rank = ps_svd_rank(svd, cutoff);
  ps_svd_solve(svd, rank, eps, step->y);
  *softness = 0;
  for (int k = 0; k < rank; k++) {
    double s = svd->singular[k], inverse = 1 / (s * s + eps);
    double along = s * inverse * svd->w[(size_t)k * (svd->columns + 1) + svd->columns];
    *softness += along * along * inverse;
  }
}

// Solves R'R x = b.
static void solve_normal(const ps_triangle *triangle, const double *b, double *x) {
  memcpy(x, b, triangle->size * sizeof *x);
  ps_triangle_solve_transposed(triangle, x);
  ps_triangle_solve(triangle, x);
}

static ps_status solve_tall(ps_step *step, double eps, double *softness) {
  int k = step->count;
  ps_triangle triangle = ps_svd_triangle(&step->svd, sqrt(eps));
  for (int i = 0; i < step->system->m; i++) {
    memcpy(step->scratch, step->a + (size_t)i * k, k * sizeof(double));
    step->work += ps_triangle_add(&triangle, step->scratch, 0, k, step->b[i]);
    PS_TRY(ps_poll(step->system->watch));
  }
  memcpy(step->y, triangle.right, k * sizeof(double));
  ps_triangle_solve(&triangle, step->y);
  solve_normal(&triangle, step->y, step->scratch);
  *softness = ps_dot(step->y, step->scratch, k);
  return PS_OK;
}

// y = A'z with (A A' + eps I) z = b, where the triangle R of A' has R'R = A A' + eps I.
static ps_status solve_wide(ps_step *step, double eps, double *softness) {
  int m = step->system->m, k = step->count;
  ps_triangle triangle = ps_svd_triangle(&step->svd, sqrt(eps));
  double *z = step->scratch, *again = z + m;
  for (int c = 0; c < k; c++) {
    for (int i = 0; i < m; i++) z[i] = step->a[(size_t)i * k + c];
    step->work += ps_triangle_add(&triangle, z, 0, m, 0);
    PS_TRY(ps_poll(step->system->watch));
  }
  solve_normal(&triangle, step->b, z);
  solve_normal(&triangle, z, again);
  *softness = ps_dot(z, z, m) - eps * ps_dot(z, again, m);
  memset(step->y, 0, k * sizeof(double));
  for (int i = 0; i < m; i++)
    for (int c = 0; c < k; c++) step->y[c] += step->a[(size_t)i * k + c] * z[i];
  return PS_OK;
}

static ps_status solve(ps_step *step, double *eps, double cutoff, double *softness) {
  if (step->svd.count <= LARGEST_SVD) {
    solve_by_svd(step, *eps, cutoff, softness);
    return PS_OK;
  }
  bool tall = step->system->m >= step->count;
  *eps = ps_max(*eps, tall ? NOISE_MARGIN * cutoff * cutoff : cutoff * step->tau);
  PS_TRY(tall ? solve_tall(step, *eps, softness) : solve_wide(step, *eps, softness));
  if (step->pull == NULL) return PS_OK;
  // By Sherman and Morrison's formula, the pull only stretches a Newton step, or turns it round.
  double stretch = 1 / (1 - ps_dot(step->pull, step->y, step->count));
  if (!isfinite(stretch)) return PS_OK;
  for (int c = 0; c < step->count; c++) step->y[c] *= stretch;
  *softness *= stretch * stretch;
  return PS_OK;
}

// 1 / length is nearly linear in eps, so Newton's method needs few rounds (Hebden's iteration).
static ps_status fit_to_radius(ps_step *step, double eps, double radius, double cutoff) {
  for (int rounds_left = step->svd.count > LARGEST_SVD ? 1 : 6;; rounds_left--) {
    double softness = 0;
    PS_TRY(solve(step, &eps, cutoff, &softness));
    step->length = ps_norm(step->y, step->count);
    if (!(step->length > RADIUS_SLACK * radius) || rounds_left == 0) return PS_OK;
    double stiffness = ps_clamp(step->length / softness * step->length, eps, eps + step->tau);
    eps += stiffness * (step->length / radius - 1);
  }
}

ps_status ps_step_solve(ps_step *step, double eps, double radius, double cutoff, double *delta) {
  // Where each solution costs a factorisation, a step that has failed is only cut shorter.
  bool cut = step->svd.count > LARGEST_SVD && step->length > RADIUS_SLACK * radius;
  if (!cut) PS_TRY(fit_to_radius(step, eps, radius, cutoff));
  double shortening = step->length > RADIUS_SLACK * radius ? radius / step->length : 1;
  step->length *= shortening;
  memset(delta, 0, step->system->n * sizeof *delta);
  for (int c = 0; c < step->count; c++) {
    step->y[c] *= shortening;
    double change = step->y[c] / step->scale[step->free[c]];
    delta[step->free[c]] = isnan(change) ? 0 : ps_clamp(change, -DBL_MAX, DBL_MAX);
  }
  return PS_OK;
}

double ps_step_forecast(ps_step *step, const double *delta) {
  int m = step->system->m, k = step->count;
  double inverse = 1 / step->merit, gain = 0, *y = step->scratch;
  for (int c = 0; c < k; c++) y[c] = delta[step->free[c]] * step->scale[step->free[c]] * inverse;
  double pulled = step->pull != NULL ? ps_dot(step->pull, y, k) : 0;
  for (int i = 0; i < m; i++) {
    double change = ps_dot(step->a + (size_t)i * k, y, k) - step->b[i] * pulled;
    gain += change * (2 * step->b[i] * inverse - change);
  }
  return gain;
}

double ps_step_merit(ps_step *step, const double *f) {
  for (int i = 0; i < step->system->m; i++) step->scratch[i] = step->weight[i] * f[i];
  return ps_norm(step->scratch, step->system->m);
}
