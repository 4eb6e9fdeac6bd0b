// The last resort, for equations that are known only as doubles compute them: a callback's, or a
// tape's with rounded constants. Each must vanish within its noise and rise far above it nearby.
// That is not enough where they are nearly dependent, as exp(x) - exp(y) = 1 and x = y are far out:
// rounding then makes a whole valley vanish.
#include "base/memory.h"
#include "base/random.h"
#include "linalg/rotations.h"
#include "linalg/svd.h"
#include "solve/accept/workspace.h"

static const double MAX_DECOMPOSITION = 3e7; // m n min(m, n): some tenths of a second
static const double INDEPENDENT = 1e-6;      // of unit rows: differences are good to about 1e-8
static const double MAX_ERROR = 0x1p-22;     // in units; the estimate is some ten times too high
static const double MAX_DEPARTURE = 1e-5;    // a process that returns from here has met MAX_ERROR
static const double UNPLACED = 1e-3;         // in units; with the margin below, the furthest probe
static const double QUIET = 0x1p-36;         // a term that noise this faint could hide is rare
static const double LEAST_BLUR = 256 * DBL_EPSILON; // that inequalities have to allow for

// A root that has not risen within SIMPLE_RISE is multiple. Its slopes then understate its smear,
// which for a triple one is 1/SMEAR of the way to where it has risen.
// Any other root's estimate gets the same factor as a margin.
static const double SIMPLE_RISE = 1e-6, SMEAR = 32;

// Scales the Jacobian's columns to units and its rows to 1. Returns how far the noise moves them.
static double normalize(ps_gate *gate, double *jacobian) {
  const ps_mean_value *form = &gate->form;
  int n = gate->problem->unknown_count, k = form->columns;
  double shift = 0;
  for (int i = 0; i < gate->problem->equation_count; i++) {
    double *row = jacobian + (size_t)i * k;
    for (int j = 0; j < k; j++)
      row[j] = jacobian[(size_t)i * n + form->unknown[j]] *
               ps_unit(&gate->probe.system, form->unknown[j], gate->x[form->unknown[j]]);
    double length = ps_norm(row, k);
    for (int j = 0; j < k; j++) row[j] = length > 0 && length < INFINITY ? row[j] / length : 0;
    if (length > 0) shift = ps_max(shift, gate->probe.test.noise[i] / length);
  }
  return shift;
}

// In units: how far from x the noise leaves the root, if the equations are independent there.
static ps_status estimate_error(ps_gate *gate, double *error) {
  ps_system *system = &gate->probe.system;
  ps_svd svd = {0};
  double *jacobian = PS_NEW(double, (size_t)system->m * system->n), shift = 0;
  ps_status status = jacobian != NULL ? ps_system_evaluate(system, gate->x, gate->f) : PS_NO_MEMORY;
  if (status == PS_OK)
    status = ps_system_jacobian(system, gate->x, gate->f, gate->lo, gate->hi, 1, jacobian);
  if (status == PS_OK) shift = normalize(gate, jacobian);
  if (status == PS_OK) status = ps_svd_init(&svd, system->m, gate->form.columns);
  if (status == PS_OK) status = ps_svd_factor(&svd, jacobian, NULL, gate->watch);
  double least = status == PS_OK ? svd.singular[svd.count - 1] : 0;
  *error =
      least > INDEPENDENT * sqrt((double)system->m / gate->form.columns) ? shift / least : INFINITY;
  ps_svd_free(&svd);
  free(jacobian);
  return status;
}

// Is the noise faint against 1, and against the residuals where the box comes nearest to 0? The
// terms that drown are those that do not grow.
static ps_status is_quiet(ps_gate *gate, bool *quiet) {
  ps_vanishing *test = &gate->probe.test;
  int m = gate->problem->equation_count;
  memset(gate->f, 0, (size_t)m * sizeof *gate->f);
  for (int trial = 0; trial < 3; trial++) {
    for (int j = 0; j < gate->problem->unknown_count; j++) {
      double nearest = ps_clamp(0, gate->lo[j], gate->hi[j]),
             step = ps_min(1, (gate->hi[j] - gate->lo[j]) / 2) * ps_random_component(&test->random);
      gate->near_x[j] =
          ps_clamp(nearest + step < gate->lo[j] || nearest + step > gate->hi[j] ? nearest - step
                                                                                : nearest + step,
                   gate->lo[j], gate->hi[j]);
    }
    PS_TRY(ps_system_evaluate(&gate->probe.system, gate->near_x, gate->near_f));
    for (int i = 0; i < m; i++) gate->f[i] = fmax(gate->f[i], fabs(gate->near_f[i]));
  }
  *quiet = true;
  for (int i = 0; i < m; i++)
    *quiet &= test->noise[i] <= QUIET * (gate->f[i] > 0 ? ps_min(1, gate->f[i]) : 1);
  return PS_OK;
}

// Sets *error in units; it is infinite if the root is not placed.
static ps_status place(ps_gate *gate, double *error) {
  double m = gate->problem->equation_count, k = gate->form.columns, units;
  *error = 0;
  if (k == 0) return PS_OK;
  bool is_large = m * gate->problem->unknown_count * ps_min(m, k) > MAX_DECOMPOSITION;
  if (is_large) gate->is_alone = m >= k ? PS_HOLDS : PS_FAILS;
  if (is_large) return PS_OK;
  PS_TRY(estimate_error(gate, error));
  // The slope of one equation does not tell a curve from a sum of squares.
  if (*error <= MAX_ERROR && m >= k) gate->is_alone = PS_HOLDS;
  if (*error <= MAX_ERROR) return PS_OK;
  bool quiet = k == 1;
  if (!quiet) PS_TRY(is_quiet(gate, &quiet));
  PS_TRY(ps_gate_leave_and_return(gate, &units, error));
  // What seems a curve may be the smear of a multiple root, which an inequality cuts in two.
  const ps_tape *tape = gate->problem->tape;
  if (units == INFINITY && m >= k && tape->constraint_count > tape->equation_count)
    *error = UNPLACED;
  // An equation that is always 0 may have drowned altogether, and left a curve of the others.
  bool is_drowned = gate->probe.test.has_constant && k == gate->problem->unknown_count && m >= k &&
                    units == INFINITY;
  if (is_drowned || (!quiet && units > MAX_DEPARTURE)) *error = INFINITY;
  return PS_OK;
}

// Holes lie at plain numbers, as that of (x - 2)^3 / (x - 2) does; and so do many roots.
static ps_status try_plain_numbers(ps_gate *gate, bool *is_hole) {
  int n = gate->problem->unknown_count, m = gate->problem->equation_count;
  ps_gate_shorten(gate);
  for (int j = 0; j < n; j++)
    gate->near_x[j] =
        gate->is_free[j] ? ps_clamp(gate->point[j].real, gate->lo[j], gate->hi[j]) : gate->x[j];
  *is_hole = false;
  if (memcmp(gate->near_x, gate->x, (size_t)n * sizeof *gate->x) == 0) return PS_OK;
  PS_TRY(ps_system_evaluate(&gate->probe.system, gate->near_x, gate->near_f));
  double residual = ps_norm(gate->near_f, m);
  if (residual == 0)
    memcpy(gate->x, gate->near_x, (size_t)n * sizeof *gate->x), gate->found.evidence.residual = 0;
  if (isfinite(residual)) return PS_OK;
  // If the far side is undefined too, it is the end of the domain.
  for (int j = 0; j < n; j++)
    gate->near_x[j] =
        ps_clamp(gate->near_x[j] + 4 * (gate->near_x[j] - gate->x[j]), gate->lo[j], gate->hi[j]);
  PS_TRY(ps_system_evaluate(&gate->probe.system, gate->near_x, gate->near_f));
  *is_hole = isfinite(ps_norm(gate->near_f, m));
  return PS_OK;
}

static bool has_discrete(const ps_problem *problem) {
  for (int j = 0; j < problem->unknown_count; j++)
    if (!problem->is_real[j]) return true;
  return false;
}

static void adopt(ps_gate *gate) {
  for (int j = 0; j < gate->form.columns; j++)
    gate->point[gate->form.unknown[j]].real = gate->x[gate->form.unknown[j]];
}

ps_status ps_gate_sample(ps_gate *gate) {
  ps_judgement *found = &gate->found;
  bool vanishes, rises = false;
  ps_gate_load(gate, NULL);
  PS_TRY(ps_probe_settle(&gate->probe, gate->x, &vanishes));
  adopt(gate);
  ps_gate_surround(gate, 4 * DBL_EPSILON, 0, gate->tight);
  if (vanishes) PS_TRY(ps_rises_around(&gate->probe.test, gate->x, ps_gate_shorten(gate), &rises));
  adopt(gate);
  found->evidence.residual = ps_norm(gate->probe.test.f, gate->problem->equation_count);
  found->is_smeared = true;
  double error = INFINITY;
  const ps_tape *tape = gate->problem->tape;
  // An inequality must hold over the whole smear.
  if (rises && gate->problem->callback != NULL && tape->constraint_count > tape->equation_count)
    PS_TRY(ps_raise_noise_to_roughness(&gate->probe.test, gate->x));
  if (rises) PS_TRY(place(gate, &error));
  ps_gate_surround(gate, LEAST_BLUR, 0, gate->tight);
  found->ruling = vanishes ? PS_UNSETTLED : PS_REFUTED;
  if (error == INFINITY) return PS_OK;

  ps_standing standing;
  bool is_hole, is_multiple = gate->probe.test.rise_distance > SIMPLE_RISE;
  error = is_multiple ? ps_max(error, gate->probe.test.rise_distance / SMEAR) : SMEAR * error;
  ps_gate_surround(gate, LEAST_BLUR, error, gate->tight);
  PS_TRY(try_plain_numbers(gate, &is_hole));
  adopt(gate);
  ps_audit audit = {0};
  if (gate->problem->callback != NULL && has_discrete(gate->problem))
    PS_TRY(ps_gate_audit(gate, NULL, &audit));
  if (is_hole || audit.wrapped) return PS_OK;
  PS_TRY(ps_gate_stand(gate, gate->problem->tape->equation_count, &standing));
  return ps_gate_conclude(gate, standing, is_multiple);
}
