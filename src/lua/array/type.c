// The array as a script sees it: making one, indexing it and printing it.
#include <math.h>

#include "lua/arguments.h"
#include "lua/array/arithmetic.h"
#include "lua/array/array.h"

static int array_new(lua_State *L) {
  size_t n;
  lua_settop(L, 1);
  const double *items = ps_lua_test_array(L, 1, &n);
  if (items != NULL) {
    double *copy = ps_lua_new_unset_array(L, n);
    for (size_t i = 0; i < n; ps_lua_breathe(L, i++)) copy[i] = items[i];
  } else if (lua_istable(L, 1)) {
    ps_lua_check_numbers(L, 1, "array", "items", &n);
  } else if (lua_type(L, 1) == LUA_TNUMBER) {
    ps_lua_new_array(L, (size_t)ps_lua_check_integer(L, 1, "array", "n", 0, PS_MAX_ARRAY));
  } else {
    ps_lua_refuse(L, 1, "array", "n", "a length, a sequence or an array");
  }
  return 1;
}

static double check_end(lua_State *L, int arg, const char *name) {
  if (lua_type(L, arg) != LUA_TNUMBER || !isfinite(lua_tonumber(L, arg)))
    ps_lua_refuse(L, arg, "linspace", name, "a finite number");
  return lua_tonumber(L, arg);
}

// Multiplying before dividing gives linspace(0, 1, 11) the doubles nearest to the tenths.
static int array_linspace(lua_State *L) {
  double a = check_end(L, 1, "a"), b = check_end(L, 2, "b");
  size_t n = (size_t)ps_lua_check_integer(L, 3, "linspace", "n", 0, PS_MAX_ARRAY);
  double *items = ps_lua_new_unset_array(L, n), steps = (double)n - 1;
  double scale = isfinite((b - a) * steps) ? 1 : 0x1p-32, width = scale * b - scale * a;
  for (size_t i = 1; i + 1 < n; ps_lua_breathe(L, i++))
    items[i] = (scale * a + width * (double)i / steps) * (1 / scale);
  if (n > 0) items[n - 1] = b, items[0] = a;
  return 1;
}

// The metamethods have the metatable as upvalue 1, which is quicker than looking it up by name.
static double *check_self(lua_State *L, size_t *n) {
  double *items = lua_touserdata(L, 1);
  if (items == NULL || !lua_getmetatable(L, 1) || !lua_rawequal(L, -1, lua_upvalueindex(1)))
    luaL_typeerror(L, 1, PS_ARRAY);
  lua_pop(L, 1);
  *n = lua_rawlen(L, 1) / sizeof *items;
  return items;
}

static int array_index(lua_State *L) {
  size_t n;
  const double *items = check_self(L, &n);
  if (lua_type(L, 2) != LUA_TNUMBER) {
    lua_settop(L, 2);
    lua_rawget(L, lua_upvalueindex(2));
    return 1;
  }
  lua_Unsigned i = (lua_Unsigned)lua_tointeger(L, 2) - 1;
  if (i >= n) return 0;
  lua_pushnumber(L, items[i]);
  return 1;
}

static int array_newindex(lua_State *L) {
  size_t n;
  double *items = check_self(L, &n);
  lua_Integer i = ps_lua_check_integer(L, 2, "array", "index", 1, (lua_Integer)n);
  if (lua_type(L, 3) != LUA_TNUMBER) ps_lua_refuse(L, 3, "array", "item", "a number");
  items[i - 1] = lua_tonumber(L, 3); // NOLINT(clang-analyzer-core.NullDereference): it raised
  return 0;
}

static int array_length(lua_State *L) {
  size_t n;
  check_self(L, &n);
  lua_pushinteger(L, (lua_Integer)n);
  return 1;
}

static int array_totable(lua_State *L) {
  size_t n;
  const double *items = check_self(L, &n);
  ps_lua_push_sequence(L, items, n);
  return 1;
}

static int array_next(lua_State *L) {
  lua_Integer i = (lua_Integer)((lua_Unsigned)luaL_checkinteger(L, 2) + 1);
  lua_pushinteger(L, i);
  return lua_geti(L, 1, i) == LUA_TNIL ? 1 : 2;
}

static int array_pairs(lua_State *L) {
  lua_pushcfunction(L, array_next);
  lua_pushvalue(L, 1);
  lua_pushinteger(L, 0);
  return 3;
}

static int array_tostring(lua_State *L) {
  enum { SHOWN = 6 };
  size_t n;
  const double *items = check_self(L, &n);
  lua_pushfstring(L, "array(%I){", (lua_Integer)n);
  for (size_t i = 0; i < n && i < SHOWN; i++) {
    int so_far = lua_gettop(L);
    lua_pushnumber(L, items[i]);
    const char *item = ps_lua_describe(L, -1);
    lua_pushfstring(L, "%s%s%s", lua_tostring(L, so_far), i > 0 ? ", " : "", item);
    lua_replace(L, so_far);
    lua_settop(L, so_far);
  }
  lua_pushstring(L, n > SHOWN ? ", ...}" : "}");
  lua_concat(L, 2);
  return 1;
}

void ps_lua_open_array(lua_State *L) {
  static const luaL_Reg makers[] = {{"array", array_new}, {"linspace", array_linspace}, {0}};
  static const luaL_Reg methods[] = {{"totable", array_totable}, {0}};
  static const luaL_Reg metamethods[] = {
      {"__index", array_index}, {"__newindex", array_newindex}, {"__len", array_length},
      {"__pairs", array_pairs}, {"__tostring", array_tostring}, {0}};
  luaL_setfuncs(L, makers, 0);
  luaL_newmetatable(L, PS_ARRAY);
  ps_lua_set_array_operators(L);
  lua_pushvalue(L, -1);
  lua_newtable(L);
  lua_pushvalue(L, -2);
  luaL_setfuncs(L, methods, 1);
  luaL_setfuncs(L, metamethods, 2);
  lua_pop(L, 1);
}
