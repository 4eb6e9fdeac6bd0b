// The array as a script sees it: indexing and printing, and the way to the rest.
#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/array/parts.h"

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
  static const luaL_Reg methods[] = {{"totable", array_totable}, {0}};
  static const luaL_Reg metamethods[] = {
      {"__index", array_index}, {"__newindex", array_newindex}, {"__len", array_length},
      {"__pairs", array_pairs}, {"__tostring", array_tostring}, {0}};
  ps_lua_set_array_makers(L);
  luaL_newmetatable(L, PS_ARRAY);
  ps_lua_set_array_operators(L);
  lua_pushvalue(L, -1);
  lua_newtable(L);
  ps_lua_set_array_methods(L);
  ps_lua_set_array_comparisons(L);
  lua_pushvalue(L, -2);
  luaL_setfuncs(L, methods, 1);
  luaL_setfuncs(L, metamethods, 2);
  lua_pop(L, 1);
}
