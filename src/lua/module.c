#include "lua/module.h"

#include "lua/solve/arrays.h"

int luaopen_pspline_core(lua_State *L) {
  luaL_checkversion(L);
  ps_lua_open_guard(L);
  lua_newtable(L);
  ps_lua_open_spline(L);
  ps_lua_open_functions(L);
  ps_lua_open_special(L);
  ps_lua_open_tape(L);
  ps_lua_open_data_tapes(L);
  ps_lua_open_solve(L);
  ps_lua_open_harmonic(L);
  return 1;
}
