// Rounding smears a multiple or ill-conditioned root into many points, and a curve has endless
// ones.
#include "base/random.h"
#include "solve/accept/workspace.h"

static const double FURTHEST = 0.05; // in units: no smear that passes for a root is wider
static const double NEAREST = 5e-3;  // closer together, the valley between two points is followed
static const double RETURNED = 0.02; // of the way off; along a curve, about half of it is left
enum {
  MAX_ITERATIONS = 60, // enough to return to a multiple root
  TRIALS = 6,          // so that not all of them leave a curve at right angles
};

void ps_gate_load(ps_gate *gate, const ps_interval *box) {
  for (int i = 0; i < gate->problem->unknown_count; i++) {
    const ps_range *range = &gate->problem->ranges[i];
    ps_interval side = box != NULL ? box[i] : (ps_interval){range->lo, range->hi};
    gate->x[i] = ps_coordinate_value(gate->problem, gate->point, i);
    gate->lo[i] = gate->is_free[i] ? side.lo : gate->x[i];
    gate->hi[i] = gate->is_free[i] ? side.hi : gate->x[i];
  }
  gate->probe.test.lo = gate->lo, gate->probe.test.hi = gate->hi;
}

ps_status ps_gate_descend(ps_gate *gate, double *x, int max_iterations) {
  ps_process *process = &gate->probe.process;
  PS_TRY(ps_probe_prepare(&gate->probe));
  double before = process->step.work;
  PS_TRY(ps_process_run(
      process,
      &(ps_newton_options){.lo = gate->lo, .hi = gate->hi, .max_iterations = max_iterations}, x));
  return gate->meter.spend(gate->meter.context, process->step.work - before, false);
}

// The largest difference between x and a known root: in units, and relative to rounding.
static double units_apart(const ps_gate *gate, const ps_coordinate *root, bool *by_rounding) {
  double largest = 0, size = 0;
  for (int j = 0; j < gate->problem->unknown_count; j++)
    if (gate->is_free[j]) size = ps_max(size, ps_min(fabs(gate->x[j]), 1));
  *by_rounding = true;
  for (int j = 0; j < gate->problem->unknown_count; j++) {
    if (!gate->is_free[j]) continue;
    double x = gate->x[j], gap = fabs(x - root[j].real), unit = ps_unit(&gate->probe.system, j, x);
    *by_rounding &= gap <= 32 * DBL_EPSILON * (fabs(x) + size * ps_min(unit, 1));
    largest = ps_max(largest, gap / unit);
  }
  return largest;
}

// Sets `f` to a few times the larger of the residuals at x and at the known root.
static ps_status allow_for_ends(ps_gate *gate, const ps_coordinate *root) {
  for (int j = 0; j < gate->problem->unknown_count; j++)
    gate->near_x[j] = ps_coordinate_value(gate->problem, root, j);
  PS_TRY(ps_system_evaluate(&gate->probe.system, gate->near_x, gate->near_f));
  PS_TRY(ps_system_evaluate(&gate->probe.system, gate->x, gate->f));
  for (int i = 0; i < gate->problem->equation_count; i++)
    gate->f[i] = 4 * fmax(fabs(gate->f[i]), fabs(gate->near_f[i]));
  return PS_OK;
}

// Two points belong to one root if the equations also vanish between them, or in a valley that
// bends only a little. The fractions are irrational so as to miss evenly spaced roots.
ps_status ps_gate_is_same(ps_gate *gate, const ps_coordinate *x, const ps_coordinate *root,
                          bool *same) {
  static const double fractions[] = {0.381966011250105, 0.732050807568877};
  ps_gate_take(gate, x, NULL);
  ps_gate_load(gate, NULL);
  double apart = units_apart(gate, root, same);
  if (*same || apart > FURTHEST || gate->problem->equation_count == 0) return PS_OK;
  PS_TRY(allow_for_ends(gate, root));
  *same = true;
  for (int k = 0; k < 2 && *same; k++) {
    for (int j = 0; j < gate->problem->unknown_count; j++)
      gate->near_x[j] =
          gate->x[j] + (gate->is_free[j] ? fractions[k] * (root[j].real - gate->x[j]) : 0);
    double reach = apart < NEAREST ? apart / 100 + 8 * DBL_EPSILON : 0;
    gate->probe.test.allowance = gate->f;
    ps_status status = ps_probe_correct(&gate->probe, reach, gate->near_x, same);
    gate->probe.test.allowance = NULL;
    PS_TRY(status);
  }
  return PS_OK;
}

static double way_off(const ps_gate *gate, int j, double units) {
  return units * (ps_unit(&gate->probe.system, j, gate->x[j]) + 1e-5 * fabs(gate->x[j]));
}

// Runs a process from some units off x. *miss is the share of that way by which it fails to return.
static ps_status leave_once(ps_gate *gate, double units, double *miss) {
  for (int j = 0; j < gate->problem->unknown_count; j++) {
    double x = gate->x[j],
           step = way_off(gate, j, units) * ps_random_component(&gate->probe.test.random);
    gate->near_x[j] = x + step >= gate->lo[j] && x + step <= gate->hi[j] ? x + step : x - step;
  }
  PS_TRY(ps_gate_descend(gate, gate->near_x, MAX_ITERATIONS));
  for (int j = 0; j < gate->problem->unknown_count; j++)
    *miss = ps_max(fabs(gate->near_x[j] - gate->x[j]) / way_off(gate, j, units), *miss);
  return PS_OK;
}

// From outside its smear, a process returns to an isolated root, but not to a point of a curve.
ps_status ps_gate_leave_and_return(ps_gate *gate, double *units, double *blur) {
  static const double distances[] = {1e-7, 1e-5, 1e-3, 1e-1};
  *units = INFINITY, *blur = 0;
  gate->is_alone = PS_FAILS;
  ps_gate_load(gate, NULL);
  for (size_t k = 0; k < sizeof distances / sizeof *distances && gate->is_alone == PS_FAILS; k++) {
    double miss = 0;
    for (int trial = 0; trial < TRIALS && miss < RETURNED; trial++)
      PS_TRY(leave_once(gate, distances[k], &miss));
    if (miss < RETURNED)
      *units = distances[k], *blur = 4 * miss * distances[k], gate->is_alone = PS_HOLDS;
  }
  return PS_OK;
}

ps_status ps_gate_is_alone(ps_gate *gate, bool *alone) {
  double units, blur;
  if (gate->found.isolated && gate->form.rows >= gate->form.columns) gate->is_alone = PS_HOLDS;
  if (gate->is_alone == PS_UNSURE && gate->problem->equation_count > 0)
    PS_TRY(ps_gate_leave_and_return(gate, &units, &blur));
  *alone = gate->is_alone == PS_HOLDS;
  return PS_OK;
}
