// The functions of one real that need no primes.
#include <math.h>

#include "lua/arguments.h"
#include "lua/array.h"
#include "lua/real_function.h"
#include "lua/spline/parts.h"
#include "spline/asymptote.h"

// An integer stays one, as in `math`.
static int absolute(lua_State *L) {
  if (!lua_isinteger(L, 1)) return ps_lua_apply(L, "abs", fabs);
  lua_Integer n = lua_tointeger(L, 1);
  if (n == LUA_MININTEGER) return ps_lua_apply(L, "abs", fabs); // math.abs would stay negative
  lua_pushinteger(L, n < 0 ? -n : n);
  return 1;
}

// log(x, base), as in `math`.
static int logarithm(lua_State *L) {
  if (lua_type(L, 2) != LUA_TNUMBER) {
    if (lua_type(L, 1) == LUA_TNUMBER && !lua_isnoneornil(L, 2))
      ps_lua_refuse(L, 2, "log", "base", "a number");
    return ps_lua_apply(L, "log", log);
  }
  double base = lua_tonumber(L, 2);
  lua_settop(L, 1);
  if (lua_type(L, 1) == LUA_TNUMBER && (base == 2 || base == 10))
    return ps_lua_apply(L, "log", base == 2 ? log2 : log10);
  bool sequence = lua_istable(L, 1);
  size_t n;
  if (sequence) ps_lua_check_numbers_of(L, 1, "log", "x", &n);
  ps_lua_apply(L, "log", log);
  lua_pushnumber(L, log(base));
  lua_arith(L, LUA_OPDIV);
  if (sequence) ps_lua_push_sequence(L, lua_touserdata(L, -1), n);
  return 1;
}

void ps_lua_open_elementary(lua_State *L) {
  static const luaL_Reg special_cases[] = {{"abs", absolute}, {"log", logarithm}, {0}};
  luaL_setfuncs(L, special_cases, 0);
  ps_lua_set_real_function(L, "sin", sin);
  ps_lua_set_real_function(L, "cos", cos);
  ps_lua_set_real_function(L, "tan", tan);
  ps_lua_set_real_function(L, "exp", exp);
  ps_lua_set_real_function(L, "sqrt", sqrt);
  ps_lua_set_real_function(L, "asymptote", ps_asymptote);
  ps_lua_set_real_function(L, "dasymptote", ps_dasymptote);
}
