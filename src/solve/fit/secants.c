#include "solve/fit/secants.h"

#include "base/memory.h"
#include "linalg/rotations.h"

ps_status ps_secants_init(ps_secants *secants, int n) {
  *secants = (ps_secants){n, .steps = PS_NEW(double, (size_t)2 * PS_SECANTS * n)};
  if (secants->steps == NULL) return PS_NO_MEMORY;
  secants->changes = secants->steps + (size_t)PS_SECANTS * n;
  return PS_OK;
}

void ps_secants_free(ps_secants *secants) { free(secants->steps); }

void ps_secants_add(ps_secants *secants, const ps_iterate *from, const ps_iterate *to) {
  size_t n = secants->n;
  double *step = secants->steps + secants->next * n, *change = secants->changes + secants->next * n;
  for (size_t j = 0; j < n; j++) {
    step[j] = to->x[j] - from->x[j];
    change[j] = to->gradient[j] * to->norm - from->gradient[j] * from->norm;
  }
  secants->next = (secants->next + 1) % PS_SECANTS;
  if (secants->count < PS_SECANTS) secants->count++;
  double curvature = ps_dot(step, change, secants->n);
  if (!(curvature > 0 && isfinite(curvature))) secants->count = 0;
}

// The pair of this age is in the row at this offset.
static size_t offset_of(const ps_secants *secants, int age) {
  return (size_t)((secants->next + PS_SECANTS - 1 - age) % PS_SECANTS) * secants->n;
}

static void precondition(const ps_damping *damping, double *v) {
  for (int j = 0; j < damping->model->n; j++)
    v[j] = damping->is_held[j] ? 0 : v[j] / damping->scale[j];
  ps_triangle_solve_transposed(&damping->r, v);
  ps_triangle_solve(&damping->r, v);
  for (int j = 0; j < damping->model->n; j++) v[j] /= damping->scale[j];
}

// Nocedal's two loops.
double ps_secants_step(const ps_secants *secants, ps_damping *damping, const ps_iterate *at) {
  int n = secants->n;
  double *d = damping->delta, weight[PS_SECANTS] = {0};
  for (int j = 0; j < n; j++) d[j] = damping->is_held[j] ? 0 : -at->gradient[j] * at->norm;
  for (int age = 0; age < secants->count; age++) {
    const double *s = secants->steps + offset_of(secants, age),
                 *y = secants->changes + offset_of(secants, age);
    weight[age] = ps_dot(s, d, n) / ps_dot(s, y, n);
    for (int j = 0; j < n; j++) d[j] -= weight[age] * y[j];
  }
  precondition(damping, d);
  for (int age = secants->count - 1; age >= 0; age--) {
    const double *s = secants->steps + offset_of(secants, age),
                 *y = secants->changes + offset_of(secants, age);
    double along = weight[age] - ps_dot(y, d, n) / ps_dot(s, y, n);
    for (int j = 0; j < n; j++) d[j] += along * s[j];
  }
  return -ps_dot(at->gradient, d, n) / at->norm;
}
