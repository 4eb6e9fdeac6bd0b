#include "solve/fit/damping.h"

#include "base/memory.h"
#include "linalg/rotations.h"

static const double LEAST_EPS = 1e-40;  // far below rounding: it only picks the shortest step
static const double RADIUS_SLACK = 1.1; // More's: a closer fit does not repay its factorisations
enum {
  MAX_FITTINGS = 8, // Hebden's iteration seldom needs three
  MAX_REBOUNDS = 4, // unknowns that meet the box after these are only cut short
};

ps_status ps_damping_init(ps_damping *damping, ps_model *model) {
  size_t n = model->n;
  *damping = (ps_damping){model, .scale = PS_NEW(double, 4 * n), .is_held = PS_NEW(bool, n)};
  if (!damping->scale || !damping->is_held) return PS_NO_MEMORY;
  damping->delta = damping->scale + n;
  damping->row = damping->delta + n;
  damping->y = damping->row + n;
  return PS_OK;
}

void ps_damping_free(ps_damping *damping) {
  free(damping->scale);
  free(damping->is_held);
  ps_triangle_free(&damping->r);
}

void ps_damping_hold(ps_damping *damping, const ps_iterate *at) {
  const ps_model *model = damping->model;
  for (int j = 0; j < model->n; j++) {
    bool low = at->x[j] == model->lo[j], high = at->x[j] == model->hi[j];
    damping->is_held[j] =
        (low && high) || (low && at->gradient[j] > 0) || (high && at->gradient[j] < 0);
    damping->delta[j] = 0;
  }
}

static double scaled(const ps_damping *damping, double entry, int j) {
  return damping->is_held[j] ? 0 : entry / damping->scale[j];
}

// tau is taken from the entries' sizes, which spares forming J'J.
void ps_damping_measure(ps_damping *damping, const ps_iterate *at, double *tau, double *rho) {
  int n = damping->model->n;
  double *sums = memset(damping->y, 0, n * sizeof *sums);
  *tau = *rho = 0;
  for (int i = 0; i < n; i++) {
    const double *row = ps_triangle_row(&at->r, i);
    double sum = 0;
    for (int j = i; j < at->r.extent[i]; j++) sum += fabs(scaled(damping, row[j], j));
    for (int j = i; j < at->r.extent[i]; j++) sums[j] += fabs(scaled(damping, row[j], j)) * sum;
    *tau = ps_max(*tau, sums[i]);
    *rho = ps_max(*rho, fabs(scaled(damping, at->gradient[i], i)) * at->norm);
  }
}

ps_status ps_damping_factor(ps_damping *damping, const ps_iterate *at, double eps) {
  int n = damping->model->n;
  PS_TRY(ps_triangle_reserve(&damping->r, n, n <= PS_FEW_UNKNOWNS ? n : at->r.width));
  ps_triangle_reset(&damping->r, sqrt(eps));
  for (int i = 0; i < n; i++) {
    const double *row = ps_triangle_row(&at->r, i);
    double right = -at->r.right[i];
    for (int j = i; j < at->r.extent[i]; j++) {
      damping->row[j] = scaled(damping, row[j], j);
      if (damping->is_held[j]) right -= row[j] * damping->delta[j];
    }
    ps_triangle_add(&damping->r, damping->row, i, at->r.extent[i], right);
    PS_TRY(ps_poll(damping->model->budget.watch));
  }
  return PS_OK;
}

// 1 / length is nearly linear in eps, so Newton's method needs few rounds (Hebden's iteration).
static ps_status fit_to_radius(ps_damping *damping, const ps_iterate *at, double radius) {
  int n = damping->model->n;
  double *y = damping->y, *z = damping->row;
  for (int round = 1;; round++) {
    PS_TRY(ps_damping_factor(damping, at, damping->eps));
    ps_triangle_solve(&damping->r, memcpy(y, damping->r.right, n * sizeof *y));
    double length = damping->length = ps_norm(y, n);
    if (length <= RADIUS_SLACK * radius || !isfinite(length) || round == MAX_FITTINGS) return PS_OK;
    for (int j = 0; j < n; j++) z[j] = y[j] / length;
    ps_triangle_solve_transposed(&damping->r, z);
    double softness = ps_dot(z, z, n);
    memset(z, 0, n * sizeof *z);
    damping->eps = ps_min(damping->eps + (length / radius - 1) / softness, DBL_MAX);
  }
}

ps_status ps_damping_step(ps_damping *damping, const ps_iterate *at, double eps, double radius) {
  const ps_model *model = damping->model;
  damping->eps = ps_max(eps, LEAST_EPS);
  bool rebounds = true;
  for (int round = 0; rebounds && round < MAX_REBOUNDS; round++) {
    PS_TRY(fit_to_radius(damping, at, radius));
    double cut = damping->length > RADIUS_SLACK * radius ? radius / damping->length : 1;
    rebounds = false;
    for (int j = 0; j < model->n; j++) {
      if (damping->is_held[j]) continue;
      double wanted = cut * damping->y[j] / damping->scale[j];
      wanted = isnan(wanted) ? 0 : ps_clamp(wanted, -DBL_MAX, DBL_MAX);
      damping->delta[j] = ps_clamp(wanted, model->lo[j] - at->x[j], model->hi[j] - at->x[j]);
      damping->is_held[j] = damping->delta[j] != wanted;
      rebounds |= damping->is_held[j];
    }
  }
  for (int j = 0; j < model->n; j++) damping->y[j] = damping->delta[j] * damping->scale[j];
  damping->length = ps_min(ps_norm(damping->y, model->n), DBL_MAX);
  return PS_OK;
}

ps_status ps_damping_removable(ps_damping *damping, const ps_iterate *at, double *length) {
  int n = damping->model->n;
  ps_damping_hold(damping, at);
  bool holds = memchr(damping->is_held, true, n) != NULL;
  if (holds) PS_TRY(ps_damping_factor(damping, at, LEAST_EPS));
  *length = ps_norm(holds ? damping->r.right : at->r.right, n);
  return PS_OK;
}

double ps_damping_forecast(ps_damping *damping, const ps_iterate *at) {
  int n = damping->model->n;
  double *change = memcpy(damping->y, damping->delta, n * sizeof *change), share = 0;
  ps_triangle_multiply(&at->r, change);
  for (int i = 0; i < n; i++) {
    double part = change[i] / at->norm;
    share -= part * (2 * (at->r.right[i] / at->norm) + part);
  }
  return share;
}
