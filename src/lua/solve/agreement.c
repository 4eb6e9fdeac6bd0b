#include "lua/solve/agreement.h"

#include "base/random.h"
#include "solve/newton/lattice.h"
#include "solve/newton/system.h"

// Wide enough for the function's rounding errors, wherever the tape has rearranged its arithmetic.
static const double SPREAD = 0x1p-44;
enum { NEARBY = 10 };     // how far from its least value an unknown with no bound is probed
enum { PROBE_COUNT = 3 }; // every answer is compared too, so a few points will do

static ps_status agrees_at(ps_lua_use *use, ps_system *system, const ps_coordinate *point,
                           bool are_solutions, bool *agrees) {
  double *x = system->moved_x, *f = system->moved_f;
  for (int j = 0; j < system->n; j++) x[j] = ps_coordinate_value(&use->problem, point, j);
  bool regular;
  PS_TRY(ps_lua_call_in_floats(&use->script, x, f));
  int count = use->owner->residual_count, zeros = 0;
  while (zeros < count && f[zeros] == 0) zeros++;
  if (are_solutions && zeros == count) return PS_OK;
  PS_TRY(ps_system_enclose(system, x, SPREAD, &regular));
  const ps_constraint *equations = use->problem.tape->constraints + system->m - count;
  for (int i = 0; regular && i < count; i++) {
    ps_interval range = system->enclosure.range[equations[i].node];
    double slack = 16 * ps_width(range) + SPREAD * ps_magnitude(range) + DBL_MIN;
    if (isfinite(f[i]) && (f[i] < range.lo - slack || f[i] > range.hi + slack)) *agrees = false;
  }
  return PS_OK;
}

ps_status ps_lua_check_agreement(ps_lua_use *use, const ps_coordinate *points, size_t count,
                                 bool are_solutions, bool *agrees) {
  *agrees = true;
  if (!use->owner->is_traced || count == 0) return PS_OK;
  ps_cursor cursor;
  ps_system system;
  ps_cursor_open(&cursor, use->problem.primes, &use->watch);
  ps_status status = ps_system_init(&system, &use->problem, &cursor, &use->watch);
  for (size_t k = 0; k < count && status == PS_OK && *agrees; k++)
    status = agrees_at(use, &system, points + k * system.n, are_solutions, agrees);
  ps_system_free(&system);
  ps_cursor_close(&cursor);
  return status;
}

// Pushes admissible points: the first is the sequence at index 2 if there is one, and the others
// lie at random around it or in the box.
static ps_coordinate *push_probes(lua_State *L, const ps_problem *problem, int count) {
  int n = problem->unknown_count;
  ps_coordinate *points = ps_lua_scratch(L, (size_t)count * n, sizeof *points);
  uint64_t random = 0;
  for (int k = 0; k < count * n; k++) {
    const ps_range *range = &problem->ranges[k % n];
    double u = ps_random(&random), x = (1 - u) * range->lo + u * range->hi;
    bool open = !isfinite(x);
    if (open) x = ps_clamp(0, range->lo, range->hi) + (range->hi > 0 ? NEARBY : -NEARBY) * u;
    if (lua_istable(L, 2) && (k < n || open)) {
      lua_geti(L, 2, k % n + 1);
      x = lua_tonumber(L, -1) + (k < n ? 0 : u);
      lua_pop(L, 1);
    }
    if (range->domain == PS_REALS)
      points[k].real = ps_clamp(x, range->lo, range->hi);
    else
      points[k].integer = ps_lattice_nearest(&(ps_lattice){.range = range}, x);
  }
  return points;
}

// problem:count_residuals(x0)
int ps_lua_first_call(lua_State *L) {
  ps_lua_use use;
  ps_lua_open_use(L, &use);
  lua_settop(L, 2);
  ps_lua_check(L, ps_lua_count_residuals(&use.script, push_probes(L, &use.problem, 1)));
  lua_pushinteger(L, use.owner->residual_count = use.script.residual_count);
  return 1;
}

// problem:agrees(x0)
int ps_lua_agrees(lua_State *L) {
  ps_lua_use use;
  ps_lua_open_use(L, &use);
  lua_settop(L, 2);
  bool answer;
  const ps_coordinate *probes = push_probes(L, &use.problem, PROBE_COUNT);
  ps_lua_check(L, ps_lua_check_agreement(&use, probes, PROBE_COUNT, false, &answer));
  lua_pushboolean(L, answer);
  return 1;
}
