// ps.NAME for each function of the language.
#include <math.h>

#include "expr/function.h"
#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/functions/discrete_function.h"
#include "lua/functions/integers.h"
#include "lua/functions/real_function.h"
#include "lua/module.h"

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
  if (ps_lua_trace_call(L, 1, "log_to_base", 1, 2)) return 1;
  return ps_lua_map(L, 1, 3, &(ps_lua_mapping){"log", "x", true, map_log, &base});
}

static void set_flag(lua_State *L, const char *name, bool flag) {
  lua_pushboolean(L, flag);
  lua_setfield(L, -2, name);
}

// core.describe_function(name) gives what the parser needs of its record, or nothing.
static int describe_function(lua_State *L) {
  int index = ps_function_named(luaL_checkstring(L, 1));
  if (index < 0) return 0;
  const ps_function *function = ps_function_at(index);
  int arity = ps_arity(function);
  lua_createtable(L, 0, 5);
  ps_lua_set_integer(L, "least", arity - (function->preset != 0));
  if (function->variadic == PS_NO_MORE) ps_lua_set_integer(L, "most", arity);
  lua_pushstring(L, function->definition);
  lua_setfield(L, -2, "definition");
  set_flag(L, "is_private", function->is_private);
  set_flag(L, "is_condition", function->values == PS_TRUTH_VALUES);
  return 1;
}

// core.functions has the public ones, but for those of a spline, which spline_functions makes.
void ps_lua_open_functions(lua_State *L) {
  static const luaL_Reg as_in_math[] = {{"abs", absolute}, {"log", logarithm}, {0}};
  ps_lua_push_real_function(L, &ps_function_sinpi);
  lua_setfield(L, -2, "sinpi");
  lua_createtable(L, 0, PS_FUNCTION_COUNT);
  for (int i = 0; i < PS_FUNCTION_COUNT; i++) {
    const ps_function *function = ps_function_at(i);
    bool is_discrete = function->word != NULL || ps_takes_integers(function);
    if (function->is_private || (!is_discrete && function->real == NULL)) continue;
    (is_discrete ? ps_lua_push_discrete_function : ps_lua_push_real_function)(L, function);
    lua_setfield(L, -2, function->name);
  }
  luaL_setfuncs(L, as_in_math, 0);
  lua_setfield(L, -2, "functions");
  ps_lua_open_integers(L);
  lua_pushcfunction(L, describe_function);
  lua_setfield(L, -2, "describe_function");
}
