#include "lua/solve/problem.h"

#include "base/memory.h"
#include "base/random.h"
#include "lua/module.h"
#include "lua/solve/tape.h"
#include "lua/state.h"
#include "primes/sieve.h"
#include "solve/newton/lattice.h"
#include "solve/newton/system.h"

enum { PROBE_COUNT = 3 };

void ps_lua_open_use(lua_State *L, ps_lua_use *use) {
  ps_lua_problem *owner = luaL_checkudata(L, 1, PS_PROBLEM);
  if (owner->ranges == NULL) luaL_error(L, "this problem has been closed");
  *use = (ps_lua_use){L, owner, owner->problem, .watch = ps_lua_watch(L)};
  use->problem.primes = ps_lua_primes(L);
  use->callback = ps_lua_callback(use);
  if (owner->residual_count > 0 && !owner->is_traced) use->problem.callback = &use->callback;
}

static int release(lua_State *L) {
  ps_lua_problem *self = luaL_checkudata(L, 1, PS_PROBLEM);
  ps_search_free(&self->search);
  if (self->tape != NULL) ps_tape_free(self->tape);
  free(self->ranges);
  free(self->is_real);
  *self = (ps_lua_problem){0};
  return 0;
}

// From {domain, lo, hi} on top of the stack. False if the range has no member.
static bool read_range(lua_State *L, ps_range *range) {
  static const char *const domains[] = {"reals", "integers", "primes", NULL};
  for (int k = 1; k <= 3; k++) lua_geti(L, -k, k);
  *range = (ps_range){(ps_domain)luaL_checkoption(L, -3, NULL, domains), luaL_checknumber(L, -2),
                      luaL_checknumber(L, -1), lua_tointeger(L, -2), lua_tointeger(L, -1)};
  lua_pop(L, 4);
  if (range->domain == PS_REALS) return true;
  if (range->domain == PS_PRIMES) {
    range->first = ps_next_prime(range->first);
    range->last = ps_previous_prime(range->last);
    if (range->first == 0) return false;
  }
  range->lo = (double)range->first;
  range->hi = (double)range->last;
  return range->first <= range->last;
}

// core.new_problem(where, ranges, f, jacobian) also says whether the box is empty.
static int new_problem(lua_State *L) {
  const char *where = luaL_checkstring(L, 1);
  lua_Integer n = luaL_len(L, 2);
  luaL_argcheck(L, 1 <= n && n <= PS_MAX_UNKNOWNS, 2, "out of range");
  lua_settop(L, 4);
  ps_lua_problem *self = lua_newuserdatauv(L, sizeof *self, PS_SLOT_COUNT);
  *self = (ps_lua_problem){.where = where};
  luaL_setmetatable(L, PS_PROBLEM);
  static const int sources[] = {[PS_SLOT_F] = 3, [PS_SLOT_JACOBIAN] = 4, [PS_SLOT_WHERE] = 1};
  for (int slot = 1; slot <= PS_SLOT_COUNT; slot++) {
    lua_pushvalue(L, sources[slot]);
    lua_setiuservalue(L, -2, slot);
  }
  self->ranges = PS_NEW(ps_range, n);
  self->is_real = PS_NEW(bool, n);
  if (self->ranges == NULL || self->is_real == NULL) return luaL_error(L, "not enough memory");
  bool empty = false;
  for (int j = 0; j < n; j++) {
    lua_geti(L, 2, j + 1);
    empty |= !read_range(L, &self->ranges[j]);
    self->is_real[j] = self->ranges[j].domain == PS_REALS;
  }
  self->problem = (ps_problem){(int)n, .ranges = self->ranges, .is_real = self->is_real,
                               .avx2 = ps_lua_avx2(L)};
  lua_pushboolean(L, empty);
  return 2;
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
    if (lua_istable(L, 2) && (k < n || !isfinite(x))) {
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
static int count_residuals(lua_State *L) {
  ps_lua_use use;
  ps_lua_open_use(L, &use);
  lua_settop(L, 2);
  ps_lua_check(L, ps_lua_count_residuals(&use, push_probes(L, &use.problem, 1)));
  lua_pushinteger(L, use.owner->residual_count);
  return 1;
}

// problem:take_tape(tape, is_traced)
static int take_tape(lua_State *L) {
  ps_lua_use use;
  ps_lua_open_use(L, &use);
  ps_lua_problem *self = use.owner;
  ps_lua_tape *source = ps_lua_check_tape(L, 2);
  if (self->tape != NULL) ps_tape_free(self->tape);
  self->problem.tape = self->tape = source->tape;
  source->tape = NULL;
  ps_lua_check(L, ps_tape_finish(self->tape));
  self->is_traced = lua_toboolean(L, 3);
  self->problem.equation_count =
      self->tape->equation_count + (self->is_traced ? 0 : self->residual_count);
  return 0;
}

// problem:agrees(x0)
static int agrees(lua_State *L) {
  ps_lua_use use;
  ps_lua_open_use(L, &use);
  lua_settop(L, 2);
  bool answer;
  const ps_coordinate *probes = push_probes(L, &use.problem, PROBE_COUNT);
  ps_lua_check(L, ps_lua_check_agreement(&use, probes, PROBE_COUNT, &answer));
  lua_pushboolean(L, answer);
  return 1;
}

void ps_lua_open_solve(lua_State *L) {
  static const luaL_Reg methods[] = {{"count_residuals", count_residuals},
                                     {"take_tape", take_tape},
                                     {"agrees", agrees},
                                     {"search", ps_lua_search},
                                     {"evidence", ps_lua_evidence},
                                     {"newton", ps_lua_newton},
                                     {"conditioning", ps_lua_conditioning},
                                     {"__gc", release},
                                     {0}};
  luaL_newmetatable(L, PS_PROBLEM);
  luaL_setfuncs(L, methods, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  lua_pop(L, 1);
  lua_pushcfunction(L, new_problem);
  lua_setfield(L, -2, "new_problem");
  ps_lua_set_integer(L, "MAX_UNKNOWNS", PS_MAX_UNKNOWNS);
  ps_lua_set_integer(L, "MAX_JACOBIAN", PS_MAX_JACOBIAN);
  ps_lua_set_integer(L, "MAX_BITS", PS_MAX_BITS);
}
