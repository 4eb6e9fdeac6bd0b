// The functions of one real that need no primes.
#include <math.h>

#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/functions/real_function.h"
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

// As `math` does it, which is exact at powers of 2 and 10.
static double log_to_base(double x, double base) {
  return base == 2 ? log2(x) : base == 10 ? log10(x) : log(x) / log(base);
}

static void map_log(lua_State *L, const ps_lua_mapping *self, const double *in, double *out,
                    size_t n) {
  for (size_t i = 0; i < n; ps_lua_breathe(L, i++))
    out[i] = log_to_base(in[i], *(const double *)self->context);
}

static int logarithm(lua_State *L) {
  size_t n;
  if (lua_isnoneornil(L, 2) || ps_lua_test_array(L, 2, &n) != NULL)
    return ps_lua_apply(L, "log", log);
  if (lua_type(L, 2) != LUA_TNUMBER) ps_lua_refuse(L, 2, "log", "base", "a number");
  double base = lua_tonumber(L, 2);
  if (lua_type(L, 1) == LUA_TNUMBER) {
    lua_pushnumber(L, log_to_base(lua_tonumber(L, 1), base));
    return 1;
  }
  bool traced = luaL_getmetafield(L, 1, "__apply") != LUA_TNIL;
  ps_lua_map(L, 1, 3, &(ps_lua_mapping){"log", "x", true, map_log, &base});
  if (traced) { // the tape knows only the natural logarithm
    lua_pushnumber(L, log(base));
    lua_arith(L, LUA_OPDIV);
  }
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
