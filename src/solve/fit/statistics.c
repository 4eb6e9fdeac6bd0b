#include "solve/fit/statistics.h"

#include "base/memory.h"
#include "linalg/rotations.h"
#include "linalg/svd.h"

// The rank is full if each column stands this many times its errors off the span of the others.
static const double RANK_MARGIN = 100;

static ps_status decompose(const ps_triangle *r, ps_svd *svd, double *rows, const ps_watch *watch) {
  double *next = rows;
  for (int i = 0; i < r->size; i++) {
    const double *row = ps_triangle_row(r, i);
    if (row[i] == 0) continue;
    memcpy(next + i, row + i, (r->extent[i] - i) * sizeof *row);
    next += r->size;
  }
  return ps_svd_factor(svd, rows, NULL, watch);
}

ps_status ps_fit_singular_values(ps_fit *fit, double *singular) {
  const ps_triangle *r = &fit->descent.here.r;
  int m = fit->model.m, n = r->size, rank = 0;
  for (int i = 0; i < n; i++) rank += ps_triangle_row(r, i)[i] != 0;
  ps_svd svd = {0};
  double *rows = PS_NEW(double, (size_t)rank *n);
  ps_status status = rows != NULL ? ps_svd_init(&svd, rank, n) : PS_NO_MEMORY;
  if (status == PS_OK) status = decompose(r, &svd, rows, fit->model.budget.watch);
  for (int k = 0; status == PS_OK && k < m && k < n; k++)
    singular[k] = k < rank ? svd.singular[k] : 0;
  ps_svd_free(&svd);
  free(rows);
  return status;
}

// Factors the Jacobian with columns of length 1, and counts the unknowns that the box leaves free.
static ps_status factor(ps_fit *fit, int *free_count, bool *has_pivots) {
  ps_damping *damping = &fit->descent.damping;
  const ps_iterate *here = &fit->descent.here;
  for (int j = 0; j < fit->model.n; j++) {
    damping->is_held[j] = fit->model.lo[j] == fit->model.hi[j];
    damping->scale[j] = ps_max(here->length[j], DBL_MIN);
    damping->delta[j] = 0;
    *free_count += !damping->is_held[j];
  }
  PS_TRY(ps_damping_factor(damping, here, 0));
  for (int j = 0; j < fit->model.n; j++)
    *has_pivots &= damping->is_held[j] || ps_triangle_row(&damping->r, j)[j] != 0;
  return PS_OK;
}

ps_status ps_fit_covariance(ps_fit *fit, double *errors, double *covariance, bool *exist) {
  const ps_damping *damping = &fit->descent.damping;
  const int *place = fit->model.place;
  int m = fit->model.m, n = fit->model.n, free_count = 0;
  *exist = true;
  PS_TRY(factor(fit, &free_count, exist));
  *exist &= m > free_count;
  double *y = damping->y, deviation = *exist ? fit->descent.here.norm / sqrt(m - free_count) : 0;
  for (int j = 0; j < n && *exist; j++) {
    memset(y, 0, n * sizeof *y);
    y[place[j]] = 1;
    ps_triangle_solve_transposed(&damping->r, y);
    double inflation = ps_norm(y, n), unit = deviation / damping->scale[place[j]];
    *exist = inflation * RANK_MARGIN * fit->model.accuracy < 1;
    errors[j] = inflation * unit;
    PS_TRY(ps_poll(fit->model.budget.watch));
    if (covariance == NULL) continue;
    ps_triangle_solve(&damping->r, y);
    for (int k = 0; k <= j; k++)
      covariance[(size_t)j * n + k] = covariance[(size_t)k * n + j] =
          y[place[k]] * unit * (deviation / damping->scale[place[k]]);
  }
  return PS_OK;
}
