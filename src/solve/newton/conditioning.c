#include "solve/newton/conditioning.h"

#include "base/memory.h"
#include "linalg/rotations.h"
#include "linalg/svd.h"
#include "solve/newton/system.h"

// A double root is known to half the digits, and so is the Jacobian there.
static const double BLUR = 0x1p-23;
// A gradient counts as zero if it is RISE times as long at NEARBY units, well outside the blur.
static const double NEARBY = 0x1p-17, RISE = 16;
static const double LARGEST_ENTRY = 1e300; // the length of a row of these is still finite

typedef struct {
  ps_system system;
  ps_svd svd;
  double *jacobian, *nearby, *f, *moved, *lo, *hi;
} workspace;

static ps_status jacobian_at(workspace *w, const double *x, double *jacobian) {
  PS_TRY(ps_system_evaluate(&w->system, x, w->f));
  return ps_system_jacobian(&w->system, x, w->f, w->lo, w->hi, 1, jacobian);
}

// The rank is judged apart from how equations and unknowns are scaled. Each row is measured against
// its length a little way off as well, so that a gradient which vanishes at x counts as zero.
static void equilibrate(workspace *w, const double *x) {
  int m = w->system.m, n = w->system.n;
  for (int i = 0; i < m; i++) {
    double *row = w->jacobian + (size_t)i * n, *near_row = w->nearby + (size_t)i * n;
    for (int j = 0; j < n; j++) {
      double unit = ps_unit(&w->system, j, x[j]);
      near_row[j] = ps_clamp(near_row[j] * unit, -LARGEST_ENTRY, LARGEST_ENTRY);
      row[j] = ps_clamp(row[j] * unit, -LARGEST_ENTRY, LARGEST_ENTRY);
    }
    double length = ps_norm(row, n), near_length = ps_norm(near_row, n);
    for (int j = 0; j < n; j++) row[j] = length > near_length / RISE ? row[j] / length : 0;
  }
}

static ps_status analyse(workspace *w, const double *x, double *singular, int *nullity) {
  int n = w->system.n;
  for (int j = 0; j < n; j++) {
    w->lo[j] = w->system.problem->ranges[j].lo;
    w->hi[j] = w->system.problem->ranges[j].hi;
    double step = NEARBY * ps_unit(&w->system, j, x[j]) / (1.3 + j % 7 * 0.1);
    w->moved[j] = ps_clamp(x[j] + step <= w->hi[j] ? x[j] + step : x[j] - step, w->lo[j], w->hi[j]);
  }
  PS_TRY(jacobian_at(w, x, w->jacobian));
  PS_TRY(ps_svd_factor(&w->svd, w->jacobian, NULL, w->system.watch));
  memcpy(singular, w->svd.singular, w->svd.count * sizeof *singular);
  if (nullity == NULL) return PS_OK;

  PS_TRY(jacobian_at(w, w->moved, w->nearby));
  equilibrate(w, x);
  PS_TRY(ps_svd_factor(&w->svd, w->jacobian, NULL, w->system.watch));
  *nullity = n - ps_svd_rank(&w->svd, BLUR);
  return PS_OK;
}

ps_status ps_conditioning(const ps_problem *problem, const ps_watch *watch, const double *x,
                          double *singular, int *nullity) {
  size_t m = problem->equation_count, n = problem->unknown_count;
  workspace w = {.jacobian = PS_NEW(double, 2 * m * n + m + 3 * n)};
  if (w.jacobian == NULL) return PS_NO_MEMORY;
  w.nearby = w.jacobian + m * n;
  w.f = w.nearby + m * n;
  w.moved = w.f + m;
  w.lo = w.moved + n;
  w.hi = w.lo + n;

  ps_cursor cursor;
  ps_cursor_open(&cursor, problem->primes, watch);
  ps_lattice *lattices = NULL;
  ps_status status = ps_system_init(&w.system, problem, &cursor, watch);
  if (status == PS_OK && problem->callback) status = ps_lattices_new(problem, 0, watch, &lattices);
  w.system.lattices = lattices;
  if (status == PS_OK) status = ps_svd_init(&w.svd, (int)m, (int)n);
  if (status == PS_OK) status = analyse(&w, x, singular, nullity);
  ps_svd_free(&w.svd);
  ps_lattices_free(lattices, (int)n);
  ps_system_free(&w.system);
  ps_cursor_close(&cursor);
  free(w.jacobian);
  return status;
}
