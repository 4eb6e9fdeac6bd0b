// A trace cannot see that a function depends on more than its arguments, as on math.random.
#include "lua/solve/problem.h"
#include "solve/newton/system.h"

// Wide enough for the function's rounding errors, wherever the tape has rearranged its arithmetic.
static const double SPREAD = 0x1p-44;

static ps_status agrees_at(ps_lua_use *use, ps_system *system, const ps_coordinate *point,
                           bool *agrees) {
  double *x = system->moved_x, *f = system->moved_f;
  for (int j = 0; j < system->n; j++) x[j] = ps_coordinate_value(&use->problem, point, j);
  bool regular;
  PS_TRY(ps_lua_call_in_floats(use, x, f));
  PS_TRY(ps_system_enclose(system, x, SPREAD, &regular));
  int count = use->owner->residual_count;
  const ps_constraint *equations = use->problem.tape->constraints + system->m - count;
  for (int i = 0; regular && i < count; i++) {
    ps_interval range = system->enclosure.range[equations[i].node];
    double slack = 16 * ps_width(range) + SPREAD * ps_magnitude(range) + DBL_MIN;
    if (isfinite(f[i]) && (f[i] < range.lo - slack || f[i] > range.hi + slack)) *agrees = false;
  }
  return PS_OK;
}

ps_status ps_lua_check_agreement(ps_lua_use *use, const ps_coordinate *points, size_t count,
                                 bool *agrees) {
  *agrees = true;
  if (!use->owner->is_traced || count == 0) return PS_OK;
  ps_cursor cursor;
  ps_system system;
  ps_cursor_open(&cursor, use->problem.primes, &use->watch);
  ps_status status = ps_system_init(&system, &use->problem, &cursor, &use->watch);
  for (size_t k = 0; k < count && status == PS_OK && *agrees; k++)
    status = agrees_at(use, &system, points + k * system.n, agrees);
  ps_system_free(&system);
  ps_cursor_close(&cursor);
  return status;
}
