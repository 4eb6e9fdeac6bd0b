// Conjugate gradients on a random right-hand side cannot converge without meeting any negative
// curvature that there is. They are preconditioned by J'J, so a good fit needs one or two rounds.
#include "solve/fit/curvature.h"

#include "base/random.h"
#include "linalg/rotations.h"

// Directions weaker than the root of this count as flat, since differences cannot resolve them.
static const double FLOOR = 1e-10;
static const double STEP = 1e-4;   // relative: it changes the sum in its eighth digit
static const double UPWARD = 0.01; // of the curvature that J'J foretells: well above the errors
static const double SOLVED = 1e-4; // also about the chance of overlooking a direction
enum { MAX_ROUNDS = 40 };          // then the probes cost less

ps_status ps_factor_gauss_newton(ps_descent *d, const ps_iterate *at, int held) {
  const ps_iterate *here = &d->here;
  ps_damping_hold(&d->damping, here);
  if (held >= 0) d->damping.is_held[held] = true;
  for (int j = 0; j < d->model->n; j++) {
    double scale = ps_max(at->length[j], STEP * here->norm / ps_descent_size(d, j));
    d->damping.scale[j] = ps_clamp(scale, DBL_MIN, DBL_MAX);
  }
  return ps_damping_factor(&d->damping, at, FLOOR);
}

static void draw(const ps_descent *d, uint64_t *random, double *u) {
  for (int j = 0; j < d->model->n; j++)
    u[j] = d->damping.is_held[j] ? 0 : 2 * ps_random(random) - 1;
}

static void unwhiten(const ps_descent *d, double *u) {
  ps_triangle_solve(&d->damping.r, u);
  for (int j = 0; j < d->model->n; j++) u[j] /= d->damping.scale[j];
}

void ps_draw_weak_direction(ps_descent *d, uint64_t *random, double *direction) {
  draw(d, random, direction);
  unwhiten(d, direction);
}

// The preconditioned Hessian times u, by a difference of gradients, if the box and f allow one.
static ps_status curve(ps_descent *d, const double *u, double *direction, double *product,
                       bool *known) {
  const ps_iterate *here = &d->here;
  int n = d->model->n;
  unwhiten(d, memcpy(direction, u, n * sizeof *u));
  double t = (STEP * here->norm + here->noise / STEP) / ps_norm(u, n), largest = 0;
  for (int j = 0; j < n; j++) largest = ps_max(largest, fabs(direction[j]) / ps_descent_size(d, j));
  t = ps_min(t, STEP / largest);
  *known = t > 0;
  for (int j = 0; j < n; j++) {
    d->trial.x[j] = here->x[j] + t * direction[j];
    *known &= d->trial.x[j] >= d->model->lo[j] && d->trial.x[j] <= d->model->hi[j];
  }
  if (*known) PS_TRY(ps_model_visit(d->model, &d->trial));
  *known = *known && isfinite(d->trial.norm);
  if (!*known) return PS_OK;
  PS_TRY(ps_model_linearize(d->model, &d->trial));
  for (int j = 0; j < n; j++) {
    double change =
        d->trial.gradient[j] * (d->trial.norm / t) - here->gradient[j] * (here->norm / t);
    product[j] = d->damping.is_held[j] ? 0 : change / d->damping.scale[j];
  }
  ps_triangle_solve_transposed(&d->damping.r, product);
  return PS_OK;
}

ps_status ps_curves_upward(ps_descent *d, uint64_t *random, double *work, double *direction,
                           bool *upward) {
  int n = d->model->n, free_count = 0;
  double *rest = work, *u = rest + n, *product = u + n;
  for (int j = 0; j < n; j++) free_count += !d->damping.is_held[j];
  draw(d, random, rest);
  memcpy(u, rest, n * sizeof *u);
  double square = ps_dot(rest, rest, n), enough = SOLVED * SOLVED * square;
  *upward = true;
  for (int round = 0; round < free_count && square > enough; round++) {
    bool known;
    PS_TRY(curve(d, u, direction, product, &known));
    double curvature = ps_dot(u, product, n), foretold = ps_dot(u, u, n);
    *upward = known && curvature > UPWARD * foretold && round < MAX_ROUNDS;
    if (!*upward) break;
    for (int j = 0; j < n; j++) rest[j] -= square / curvature * product[j];
    double before = square;
    square = ps_dot(rest, rest, n);
    for (int j = 0; j < n; j++) u[j] = rest[j] + square / before * u[j];
  }
  return PS_OK;
}
