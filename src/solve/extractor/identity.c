// Rounding smears a multiple or ill-conditioned root into many points, and a curve has endless
// ones.
#include "base/random.h"
#include "solve/extractor/multistart.h"

// The largest difference between x and a known root: in units, and relative to rounding.
static double units_apart(const ps_multistart *multistart, const ps_coordinate *root,
                          bool *by_rounding) {
  double largest = 0, size = 0;
  for (int j = 0; j < multistart->n; j++)
    if (multistart->problem->is_real[j]) size = ps_max(size, ps_min(fabs(multistart->x[j]), 1));
  *by_rounding = true;
  for (int j = 0; j < multistart->n; j++) {
    if (!multistart->problem->is_real[j]) continue;
    double x = multistart->x[j], gap = fabs(x - root[j].real),
           unit = ps_unit(multistart->system, j, x);
    *by_rounding &= gap <= 32 * DBL_EPSILON * (fabs(x) + size * ps_min(unit, 1));
    largest = ps_max(largest, gap / unit);
  }
  return largest;
}

// Sets multistart->f to a few times the larger of the residuals at x and at the known root.
static ps_status allow_for_ends(ps_multistart *multistart, const ps_coordinate *root) {
  for (int j = 0; j < multistart->n; j++)
    multistart->near_x[j] = ps_coordinate_value(multistart->problem, root, j);
  PS_TRY(ps_system_evaluate(multistart->system, multistart->near_x, multistart->near_f));
  PS_TRY(ps_system_evaluate(multistart->system, multistart->x, multistart->f));
  for (int i = 0; i < multistart->m; i++)
    multistart->f[i] = 4 * fmax(fabs(multistart->f[i]), fabs(multistart->near_f[i]));
  return PS_OK;
}

// Two points belong to one root if the equations also vanish between them, or in a valley that
// bends only a little. The fractions are irrational so as to miss evenly spaced roots.
ps_status ps_is_same_root(ps_multistart *multistart, const ps_coordinate *root, bool *same) {
  static const double fractions[] = {0.381966011250105, 0.732050807568877};
  double apart = units_apart(multistart, root, same);
  if (*same || apart > 0.05 || multistart->m == 0) return PS_OK;
  PS_TRY(allow_for_ends(multistart, root));
  *same = true;
  for (int k = 0; k < 2 && *same; k++) {
    for (int j = 0; j < multistart->n; j++) {
      double toward = multistart->problem->is_real[j] ? root[j].real - multistart->x[j] : 0;
      multistart->near_x[j] = multistart->x[j] + fractions[k] * toward;
    }
    double reach = apart < 5e-3 ? apart / 100 + 8 * DBL_EPSILON : 0;
    multistart->newton->test.allowance = multistart->f;
    ps_status status = ps_settle(multistart->newton, multistart->lo, multistart->hi, reach,
                                 multistart->near_x, same);
    multistart->newton->test.allowance = NULL;
    PS_TRY(status);
  }
  return PS_OK;
}

static double way_off(const ps_multistart *multistart, int j, double units) {
  return units * (ps_unit(multistart->system, j, multistart->x[j]) + 1e-5 * fabs(multistart->x[j]));
}

// Runs a process from some units off x. *miss is the share of that way by which it fails to return.
static ps_status leave_and_return(ps_multistart *multistart, double units, double *miss,
                                  double *blur) {
  for (int j = 0; j < multistart->n; j++) {
    double x = multistart->x[j],
           step = way_off(multistart, j, units) * ps_random_component(&multistart->starts.random);
    multistart->near_x[j] =
        x + step >= multistart->lo[j] && x + step <= multistart->hi[j] ? x + step : x - step;
  }
  ps_process *process = &multistart->newton->process;
  ps_newton_options options = {.lo = multistart->lo, .hi = multistart->hi, .max_iterations = 60};
  process->extractors = NULL;
  PS_TRY(ps_process_run(process, &options, multistart->near_x));
  *miss = 0;
  for (int j = 0; j < multistart->n; j++) {
    double gap = fabs(multistart->near_x[j] - multistart->x[j]);
    *miss = ps_max(gap / way_off(multistart, j, units), *miss);
    if (gap < fabs(multistart->x[j]) / 100) *blur = ps_max(*blur, 4 * gap / fabs(multistart->x[j]));
  }
  return PS_OK;
}

// From outside its smear, a process returns to an isolated root, but not to a point of a curve.
ps_status ps_is_isolated(ps_multistart *multistart, bool *isolated, double *blur) {
  static const double distances[] = {1e-7, 1e-5, 1e-3, 1e-1};
  *isolated = false;
  for (size_t k = 0; k < sizeof distances / sizeof *distances && !*isolated; k++) {
    double miss = 0;
    *blur = 0;
    for (int trial = 0; trial < 6 && miss < 0.02; trial++) {
      PS_TRY(leave_and_return(multistart, distances[k], &miss, blur));
      bool sharp = miss < 1e-6 && k == 0;
      if (sharp && (trial > 0 || multistart->m >= multistart->real_count)) break;
    }
    *isolated = miss < 0.02;
  }
  if (!*isolated) *blur = 0;
  return PS_OK;
}
