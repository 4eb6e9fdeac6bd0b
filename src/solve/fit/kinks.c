#include "solve/fit/kinks.h"

#include "base/random.h"
#include "linalg/rotations.h"
#include "solve/fit/curvature.h"

// Far enough from the kink for differences, and too near for smooth slopes to change by a JUMP.
static const double ASIDE = 1e-6, JUMP = 1e-4;
static const double WEIGHT = 1e6; // makes a row a constraint, beside rows of length 1

static ps_status look_aside(ps_descent *d, const double *direction, bool *defined) {
  double largest = DBL_MIN;
  for (int j = 0; j < d->model->n; j++) {
    double size = ps_descent_size(d, j);
    size = ps_clamp(d->here.norm / d->here.length[j], ASIDE * size, size); // less, far from 0
    largest = fmax(largest, fabs(direction[j]) / size);
  }
  for (int j = 0; j < d->model->n; j++) {
    double x = d->here.x[j] + (isfinite(direction[j]) ? ASIDE * (direction[j] / largest) : 0);
    d->trial.x[j] = ps_clamp(x, d->model->lo[j], d->model->hi[j]);
  }
  PS_TRY(ps_model_visit(d->model, &d->trial));
  *defined = isfinite(d->trial.norm);
  return *defined ? ps_model_linearize(d->model, &d->trial) : PS_OK;
}

ps_status ps_pick_side(ps_descent *d, uint64_t *random, double *gradient, bool *defined) {
  for (int j = 0; j < d->model->n; j++)
    gradient[j] = ps_random_component(random) * ps_descent_size(d, j);
  PS_TRY(look_aside(d, gradient, defined));
  memcpy(gradient, d->trial.gradient, d->model->n * sizeof *gradient);
  return *defined ? ps_factor_gauss_newton(d, &d->trial, -1) : PS_OK;
}

void ps_constrained_step(ps_descent *d, double *step) {
  ps_triangle_solve(&d->damping.r, memcpy(step, d->damping.r.right, d->model->n * sizeof *step));
  for (int j = 0; j < d->model->n; j++) step[j] /= d->damping.scale[j];
}

ps_status ps_avoid_kink(ps_descent *d, const double *direction, const double *gradient,
                        bool *found) {
  int n = d->model->n;
  PS_TRY(look_aside(d, direction, found));
  double *jump = d->damping.y;
  for (int j = 0; j < n; j++)
    jump[j] =
        d->damping.is_held[j] ? 0 : (d->trial.gradient[j] - gradient[j]) / d->damping.scale[j];
  double length = ps_norm(jump, n);
  *found = *found && length > JUMP && isfinite(length);
  if (!*found) return PS_OK;
  for (int j = 0; j < n; j++) d->damping.row[j] = WEIGHT * (jump[j] / length);
  ps_triangle_add(&d->damping.r, d->damping.row, 0, n, 0);
  return PS_OK;
}
