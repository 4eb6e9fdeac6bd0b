// An array's reductions, and the methods that make one array from another.
#include <math.h>

#include "arrays/order.h"
#include "arrays/sums.h"
#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/array/parts.h"
#include "lua/state.h"

// It must stay where `receive` put it.
typedef struct {
  const double *items;
  size_t n;
  ps_watch watch;
  ps_runtime runtime;
} receiver;

// Leaves three slots after the array for the arguments, so that results stand clear of them.
static void receive(lua_State *L, const char *method, receiver *self) {
  self->items = ps_lua_check_self(L, method, &self->n);
  self->watch = ps_lua_watch(L);
  self->runtime = (ps_runtime){ps_lua_avx2(L), &self->watch};
  lua_settop(L, 4);
}

static int push_sum(lua_State *L, const receiver *self, const double *factors, double divisor) {
  double result;
  ps_lua_check(L, ps_array_sum(self->items, factors, self->n, divisor, &result, &self->runtime));
  lua_pushnumber(L, result);
  return 1;
}

static int sum(lua_State *L) {
  receiver self;
  receive(L, "sum", &self);
  return push_sum(L, &self, NULL, 1);
}

static int mean(lua_State *L) {
  receiver self;
  receive(L, "mean", &self);
  return push_sum(L, &self, NULL, (double)self.n);
}

static int dot(lua_State *L) {
  receiver self;
  size_t n;
  receive(L, "dot", &self);
  const double *factors = ps_lua_check_numbers(L, 2, "array:dot", "b", &n);
  ps_lua_check_lengths(L, self.n, n);
  return push_sum(L, &self, factors, 1);
}

static int deviation(lua_State *L) {
  receiver self;
  double result;
  receive(L, "std", &self);
  ps_lua_check(L, ps_array_deviation(self.items, self.n, &result, &self.runtime));
  lua_pushnumber(L, result);
  return 1;
}

static int push_extreme(lua_State *L, const char *method, bool greatest) {
  receiver self;
  size_t place;
  receive(L, method, &self);
  if (self.n == 0) luaL_error(L, "ps.array:%s: the array is empty", method);
  ps_lua_check(L, ps_array_extreme(self.items, self.n, greatest, &place, &self.runtime));
  lua_pushnumber(L, self.items[place]);
  lua_pushinteger(L, (lua_Integer)place + 1);
  return 2;
}

static int minimum(lua_State *L) { return push_extreme(L, "min", false); }
static int maximum(lua_State *L) { return push_extreme(L, "max", true); }

static int push_rewritten(lua_State *L, const char *method,
                          ps_status (*rewrite)(const double *, size_t, double *,
                                               const ps_watch *)) {
  receiver self;
  receive(L, method, &self);
  ps_lua_check(L, rewrite(self.items, self.n, ps_lua_new_unset_array(L, self.n), &self.watch));
  return 1;
}

static int cumsum(lua_State *L) { return push_rewritten(L, "cumsum", ps_array_running_sums); }
static int sorted(lua_State *L) { return push_rewritten(L, "sorted", ps_array_sort); }

static int diff(lua_State *L) {
  receiver self;
  receive(L, "diff", &self);
  size_t n = self.n > 0 ? self.n - 1 : 0;
  double *steps = ps_lua_new_unset_array(L, n);
  for (size_t i = 0; i < n; ps_lua_breathe(L, i++)) steps[i] = self.items[i + 1] - self.items[i];
  return 1;
}

static lua_Integer optional_integer(lua_State *L, int arg, const char *name, lua_Integer absent) {
  if (lua_isnil(L, arg)) return absent;
  return ps_lua_check_integer(L, arg, "array:slice", name, LUA_MININTEGER, LUA_MAXINTEGER);
}

static int slice(lua_State *L) {
  receiver self;
  receive(L, "slice", &self);
  lua_Integer step = optional_integer(L, 4, "step", 1), n = (lua_Integer)self.n;
  if (step == 0) return ps_lua_refuse(L, 4, "array:slice", "step", "an integer other than 0");
  lua_Integer i = optional_integer(L, 2, "i", step > 0 ? 1 : -1);
  lua_Integer j = optional_integer(L, 3, "j", step > 0 ? -1 : 1);
  lua_Integer lo = step > 0 ? i : j, hi = step > 0 ? j : i;
  lo = lo > 0 ? lo : lo == 0 || lo < -n ? 1 : n + lo + 1;
  hi = hi > n ? n : hi >= 0 ? hi : n + hi + 1;
  size_t count = lo > hi ? 0 : (size_t)llabs((hi - lo) / step) + 1;
  double *taken = ps_lua_new_unset_array(L, count);
  for (size_t k = 0; k < count; ps_lua_breathe(L, k++))
    taken[k] = self.items[(step > 0 ? lo : hi) - 1 + (lua_Integer)k * step];
  return 1;
}

// Pops a number, or a boolean as 1 or 0. `source` says in an error where item i came from.
static double pop_item(lua_State *L, const char *source, size_t i) {
  int type = lua_type(L, -1);
  if (type != LUA_TNUMBER && type != LUA_TBOOLEAN)
    luaL_error(L, "ps.array:%s %s for item %I, not a number or a boolean", source,
               ps_lua_describe(L, -1), (lua_Integer)i + 1);
  double item = type == LUA_TNUMBER ? lua_tonumber(L, -1) : lua_toboolean(L, -1);
  lua_pop(L, 1);
  return item;
}

static int map(lua_State *L) {
  receiver self;
  receive(L, "map", &self);
  if (!lua_isfunction(L, 2) && luaL_getmetafield(L, 2, "__call") == LUA_TNIL)
    ps_lua_refuse(L, 2, "array:map", "f", "a function");
  double *values = ps_lua_new_unset_array(L, self.n);
  for (size_t i = 0; i < self.n; ps_lua_breathe(L, i++)) {
    lua_pushvalue(L, 2);
    lua_pushnumber(L, self.items[i]);
    lua_call(L, 1, 1);
    values[i] = pop_item(L, "map: 'f' returned", i);
  }
  return 1;
}

static const double *check_mask(lua_State *L, size_t *n) {
  if (!lua_istable(L, 2)) return ps_lua_check_numbers(L, 2, "array:select", "mask", n);
  *n = (size_t)luaL_len(L, 2);
  double *mask = ps_lua_new_unset_array(L, *n);
  for (size_t i = 0; i < *n; ps_lua_breathe(L, i++)) {
    lua_geti(L, 2, (lua_Integer)i + 1);
    mask[i] = pop_item(L, "select: 'mask' has", i);
  }
  return mask;
}

static int select_items(lua_State *L) {
  receiver self;
  size_t n, count = 0;
  receive(L, "select", &self);
  const double *mask = check_mask(L, &n);
  ps_lua_check_lengths(L, self.n, n);
  for (size_t i = 0; i < n; ps_lua_breathe(L, i++)) {
    if (isnan(mask[i]))
      luaL_error(L, "ps.array:select: 'mask' has nan for item %I", (lua_Integer)i + 1);
    count += fabs(mask[i]) > 0;
  }
  double *chosen = ps_lua_new_unset_array(L, count);
  size_t k = 0;
  for (size_t i = 0; i < n && k < count; ps_lua_breathe(L, i++)) {
    chosen[k] = self.items[i]; // stored either way, since a branch here would be mispredicted
    k += fabs(mask[i]) > 0;
  }
  while (k < count) chosen[k++] = NAN; // only if a hook has changed the mask
  return 1;
}

void ps_lua_set_array_methods(lua_State *L) {
  static const luaL_Reg methods[] = {{"sum", sum},
                                     {"mean", mean},
                                     {"std", deviation},
                                     {"dot", dot},
                                     {"min", minimum},
                                     {"max", maximum},
                                     {"cumsum", cumsum},
                                     {"diff", diff},
                                     {"sorted", sorted},
                                     {"slice", slice},
                                     {"map", map},
                                     {"select", select_items},
                                     {0}};
  luaL_setfuncs(L, methods, 0);
}
