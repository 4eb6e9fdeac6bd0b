// Bindings of src/special.
#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/files.h"
#include "lua/functions/real_function.h"
#include "lua/module.h"
#include "special/explicit_formula.h"
#include "special/zeta_zeros.h"

// zeta_zeros(first, last) -> sequence
static int zeta_zeros(lua_State *L) {
  long first = (long)ps_lua_check_integer(L, 1, "zeta_zeros", "first", 1, PS_MAX_ZETA_ZEROS);
  long last = (long)ps_lua_check_integer(L, 2, "zeta_zeros", "last", first, PS_MAX_ZETA_ZEROS);
  size_t count = (size_t)(last - first + 1);
  double *ordinates = ps_lua_scratch(L, count, sizeof *ordinates);
  ps_watch watch = ps_lua_watch(L);
  ps_lua_check(L, ps_zeta_zeros(ordinates, first, last, &watch));
  ps_lua_push_sequence(L, ordinates, count);
  return 1;
}

typedef struct {
  const double *ordinates;
  size_t count;
} zero_list;

static zero_list check_zeros(lua_State *L, int arg) {
  zero_list zeros;
  zeros.ordinates = ps_lua_check_numbers(L, arg, "riemann_pi", "zeros", &zeros.count);
  for (size_t i = 0; i < zeros.count; i++) {
    if (14 <= zeros.ordinates[i] && zeros.ordinates[i] <= 1e15) continue;
    const char *name = lua_pushfstring(L, "zeros[%I]", (lua_Integer)i + 1);
    lua_pushnumber(L, zeros.ordinates[i]);
    ps_lua_refuse(L, lua_gettop(L), "riemann_pi", name, "an ordinate, from 14 to 1e15");
  }
  return zeros;
}

static void map_formula(lua_State *L, const ps_lua_mapping *self, const double *in, double *out,
                        size_t n) {
  const zero_list *zeros = self->context;
  ps_watch watch = ps_lua_watch(L);
  for (size_t i = 0; i < n; i++)
    ps_lua_check(L, ps_riemann_pi(in[i], zeros->ordinates, zeros->count, &out[i], &watch));
}

// riemann_pi(x, ordinates) -> the same kind as x
static int riemann_pi(lua_State *L) {
  lua_settop(L, 2);
  lua_pushnil(L); // no output array
  zero_list zeros = check_zeros(L, 2);
  const ps_lua_mapping formula = {"riemann_pi", "x", false, map_formula, &zeros};
  if (lua_type(L, 1) != LUA_TNUMBER) return ps_lua_map(L, 1, 3, &formula);
  double x = lua_tonumber(L, 1);
  map_formula(L, &formula, &x, &x, 1);
  lua_pushnumber(L, x);
  return 1;
}

void ps_lua_open_special(lua_State *L) {
  static const luaL_Reg functions[] = {{"zeta_zeros", zeta_zeros}, {"riemann_pi", riemann_pi}, {0}};
  luaL_setfuncs(L, functions, 0);
  lua_pushinteger(L, PS_MAX_ZETA_ZEROS);
  lua_setfield(L, -2, "max_zeta_zeros");
  ps_lua_open_files(L);
}
