#include "lua/solve/problem.h"

#include "base/memory.h"
#include "lua/solve/tape.h"
#include "lua/state.h"
#include "primes/sieve.h"

void ps_lua_open_use(lua_State *L, ps_lua_use *use) {
  ps_lua_problem *owner = luaL_checkudata(L, 1, PS_PROBLEM);
  if (owner->ranges == NULL) luaL_error(L, "this problem has been closed");
  *use = (ps_lua_use){L, owner, owner->problem, .watch = ps_lua_watch(L)};
  use->problem.primes = ps_lua_primes(L);
  use->script = (ps_lua_script){L, &use->problem, owner->where, owner->residual_count, NULL};
  use->callback = ps_lua_callback(&use->script);
  if (owner->residual_count > 0 && !owner->is_traced) use->problem.callback = &use->callback;
}

int ps_lua_release_problem(lua_State *L) {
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
  bool open_below = isinf(range->lo) && range->domain == PS_INTEGERS, open_above = isinf(range->hi);
  if (isinf(range->lo)) range->first = INT64_MIN;
  if (open_above) range->last = INT64_MAX;
  if (range->domain == PS_PRIMES) {
    range->first = ps_next_prime(range->first);
    range->last = ps_previous_prime(range->last);
    if (range->first == 0) return false;
  }
  if (!open_below) range->lo = (double)range->first;
  if (!open_above) range->hi = (double)range->last;
  return range->first <= range->last;
}

// core.new_problem(where, ranges, f, jacobian) also says whether the box is empty.
int ps_lua_new_problem(lua_State *L) {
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

// problem:take_tape(tape, is_traced [, residual_count])
int ps_lua_take_tape(lua_State *L) {
  ps_lua_use use;
  ps_lua_open_use(L, &use);
  ps_lua_problem *self = use.owner;
  ps_lua_tape *source = ps_lua_check_tape(L, 2);
  if (self->tape != NULL) ps_tape_free(self->tape);
  self->problem.tape = self->tape = source->tape;
  source->tape = NULL;
  ps_lua_check(L, ps_tape_finish(self->tape));
  self->is_traced = lua_toboolean(L, 3);
  self->residual_count = (int)luaL_optinteger(L, 4, self->residual_count);
  self->problem.equation_count =
      self->tape->equation_count + (self->is_traced ? 0 : self->residual_count);
  return 0;
}
