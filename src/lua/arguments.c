#include "lua/arguments.h"

#include <math.h>

const char *ps_lua_describe(lua_State *L, int index) {
  switch (lua_type(L, index)) {
  case LUA_TNONE:
  case LUA_TNIL: return lua_pushliteral(L, "nil");
  case LUA_TNUMBER:
    if (isnan(lua_tonumber(L, index))) return lua_pushliteral(L, "nan");
    return luaL_gsub(L, luaL_tolstring(L, index, NULL), ",", ".");
  case LUA_TBOOLEAN: return luaL_tolstring(L, index, NULL);
  case LUA_TSTRING:
    if (lua_rawlen(L, index) > 40) return lua_pushliteral(L, "a string");
    return lua_pushfstring(L, "'%s'", lua_tostring(L, index));
  default: return lua_pushfstring(L, "a %s", luaL_typename(L, index));
  }
}

static int refuse(lua_State *L, const char *where, const char *name, const char *wanted,
                  const char *given) {
  return luaL_error(L, "ps.%s: '%s' must be %s, not %s", where, name, wanted, given);
}

int ps_lua_refuse(lua_State *L, int arg, const char *where, const char *name, const char *wanted) {
  return refuse(L, where, name, wanted, ps_lua_describe(L, arg));
}

lua_Integer ps_lua_check_integer(lua_State *L, int arg, const char *where, const char *name,
                                 lua_Integer least, lua_Integer most) {
  int whole;
  lua_Integer n = lua_tointegerx(L, arg, &whole);
  if (whole && lua_type(L, arg) == LUA_TNUMBER && least <= n && n <= most) return n;
  const char *given = ps_lua_describe(L, arg);
  if (least == LUA_MININTEGER) return refuse(L, where, name, "an integer of 64 bits", given);
  return refuse(L, where, name, lua_pushfstring(L, "an integer from %I to %I", least, most), given);
}
