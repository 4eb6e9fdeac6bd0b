#include "solve/newton/system.h"

#include <fenv.h>
#include <string.h>

#include "base/memory.h"

// Forward differences err least at the square root of the precision. Near a multiple root that is
// longer than the way left, so they keep to a share of the last step, unless they drown there.
static const double USUAL_STEP = 0x1p-26, SHARE_OF_REACH = 0x1p-8, MAY_DROWN = 0x1p-22;

ps_status ps_system_init(ps_system *system, const ps_problem *problem, ps_cursor *cursor,
                         const ps_watch *watch) {
  int m = problem->equation_count, n = problem->unknown_count;
  *system = (ps_system){
      .problem = problem, .m = m, .n = n, .cursor = cursor, .watch = watch, .budget = INT64_MAX};
  PS_TRY(ps_point_init(&system->point, problem->tape, cursor));
  PS_TRY(ps_enclosure_init(&system->enclosure, problem->tape, NULL, cursor));
  system->box = PS_NEW(ps_interval, n);
  system->coordinates = PS_NEW(ps_coordinate, n);
  system->moved_x = PS_NEW(double, n);
  system->moved_f = PS_NEW(double, m);
  bool allocated = system->box && system->coordinates && system->moved_x && system->moved_f;
  return allocated ? PS_OK : PS_NO_MEMORY;
}

void ps_system_free(ps_system *system) {
  ps_point_free(&system->point);
  ps_enclosure_free(&system->enclosure);
  if (system->exact != NULL) ps_exact_free(system->exact);
  free(system->left_out);
  free(system->box);
  free(system->coordinates);
  free(system->moved_x);
  free(system->moved_f);
}

ps_status ps_system_count(ps_system *system) {
  system->spent = system->evaluations >= system->budget;
  if (system->spent) return PS_INTERRUPTED;
  PS_TRY(ps_poll(system->watch));
  system->evaluations++;
  return system->meter.spend ? system->meter.spend(system->meter.context, 0, true) : PS_OK;
}

const ps_coordinate *ps_system_coordinates(ps_system *system, const double *x) {
  const ps_problem *problem = system->problem;
  for (int j = 0; j < system->n; j++) {
    if (problem->is_real[j])
      system->coordinates[j].real = x[j];
    else
      system->coordinates[j].integer = ps_round_into(&problem->ranges[j], x[j]);
  }
  return system->coordinates;
}

ps_status ps_system_evaluate(ps_system *system, const double *x, double *f) {
  PS_TRY(ps_system_count(system));
  const ps_tape *tape = system->problem->tape;
  ps_point_evaluate(&system->point, x);
  for (int i = 0; i < tape->equation_count; i++)
    f[i] = system->point.value[tape->constraints[i].node];
  for (int k = 0; k < system->left_out_count; k++) f[system->left_out[k]] = 0;
  PS_TRY(system->cursor->status);

  const ps_callback *callback = system->problem->callback;
  if (callback == NULL) return PS_OK;
  bool integers;
  return callback->evaluate(callback->context, ps_system_coordinates(system, x),
                            f + tape->equation_count, &integers);
}

ps_status ps_system_call(ps_system *system, const ps_coordinate *x, double *f,
                         ps_arithmetic_used *used) {
  const ps_callback *callback = system->problem->callback;
  PS_TRY(ps_system_count(system));
  feclearexcept(FE_INEXACT | FE_UNDERFLOW);
  PS_TRY(callback->evaluate(callback->context, x, f, &used->integers));
  used->rounded = fetestexcept(FE_INEXACT) != 0;
  used->underflowed = fetestexcept(FE_UNDERFLOW) != 0;
  return PS_OK;
}

// Where a difference in unknown j is taken: forward (way 1), unless the box ends there.
static double moved(const ps_system *system, int j, double x, double lo, double hi, double reach,
                    double way) {
  if (system->lattices != NULL && !system->problem->is_real[j]) {
    const ps_lattice *lattice = &system->lattices[j];
    return (double)ps_lattice_neighbour(lattice, ps_lattice_nearest(lattice, x));
  }
  double unit = ps_unit(system, j, x), usual = USUAL_STEP * sqrt(unit) * sqrt(unit + fabs(x));
  double h = way * ps_max(ps_min(usual, reach * unit * SHARE_OF_REACH), 2 * DBL_EPSILON * fabs(x));
  return ps_clamp(x + h >= lo && x + h <= hi ? x + h : x - h, lo, hi);
}

// Fills the entries of column j that are not finite yet. One that is undefined on both sides is 0.
static ps_status difference(ps_system *system, int j, const double *f, double lo, double hi,
                            double reach, double *column) {
  double x = system->moved_x[j];
  bool missing = true;
  for (int attempt = 0; missing && attempt < 3; attempt++) {
    system->moved_x[j] = moved(system, j, x, lo, hi, reach, attempt == 1 ? -1 : 1);
    double h = system->moved_x[j] - x;
    if (h == 0) break;
    PS_TRY(ps_system_evaluate(system, system->moved_x, system->moved_f));
    bool drowned = reach < MAY_DROWN && memcmp(f, system->moved_f, system->m * sizeof *f) == 0;
    missing = drowned;
    if (drowned) reach = 1;
    for (size_t i = 0; !drowned && i < (size_t)system->m; i++) {
      double *entry = &column[i * system->n];
      if (!isfinite(*entry)) *entry = (system->moved_f[i] - f[i]) / h;
      missing |= !isfinite(*entry);
    }
  }
  system->moved_x[j] = x;
  for (size_t i = 0; i < (size_t)system->m; i++)
    if (!isfinite(column[i * system->n])) column[i * system->n] = 0;
  return PS_OK;
}

ps_status ps_system_jacobian(ps_system *system, const double *x, const double *f, const double *lo,
                             const double *hi, double reach, double *jacobian) {
  size_t n = system->n, size = system->m * n, traced = system->problem->tape->equation_count * n;
  ps_point_jacobian(&system->point, jacobian);
  for (int k = 0; k < system->left_out_count; k++)
    memset(jacobian + system->left_out[k] * n, 0, n * sizeof *jacobian);
  PS_TRY(system->cursor->status);
  const ps_callback *callback = system->problem->callback;
  if (callback != NULL && callback->jacobian != NULL)
    PS_TRY(
        callback->jacobian(callback->context, ps_system_coordinates(system, x), jacobian + traced));
  else
    for (size_t k = traced; k < size; k++) jacobian[k] = NAN;

  bool copied = false;
  for (size_t row = 0; row < size; row += n) {
    for (size_t j = 0; j < n; j++) {
      if (isfinite(jacobian[row + j])) continue;
      if (!copied) memcpy(system->moved_x, x, n * sizeof *x);
      copied = true;
      PS_TRY(difference(system, (int)j, f, lo[j], hi[j], reach, jacobian + j));
    }
  }
  return PS_OK;
}

ps_status ps_system_enclose(ps_system *system, const double *x, double spread, bool *regular) {
  PS_TRY(ps_system_count(system));
  for (int j = 0; j < system->n; j++) {
    bool exact = !system->problem->is_real[j] && x[j] == rint(x[j]) && fabs(x[j]) < 0x1p53;
    double radius = exact ? 0 : spread * fabs(x[j]);
    system->box[j] = (ps_interval){x[j] - radius, x[j] + radius};
  }
  *regular = ps_enclose(&system->enclosure, system->box) && !(system->enclosure.trouble & PS_JUMP);
  return system->cursor->status;
}

ps_status ps_system_evaluate_exactly(ps_system *system, const ps_coordinate *x,
                                     ps_verdict *verdict) {
  PS_TRY(ps_system_count(system));
  const ps_problem *problem = system->problem;
  if (system->exact == NULL)
    system->exact = ps_exact_new(problem->tape, problem->is_real, system->cursor, system->watch);
  if (system->exact == NULL) return PS_NO_MEMORY;
  PS_TRY(verdict ? ps_exact_check(system->exact, x, verdict) : ps_exact_evaluate(system->exact, x));
  return system->cursor->status;
}
