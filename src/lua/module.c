#include "lua/module.h"

// Weak while the parts are being written: a part that is not linked yet is skipped.
#pragma weak ps_lua_open_spline
#pragma weak ps_lua_open_special
#pragma weak ps_lua_open_tape
#pragma weak ps_lua_open_solve
#pragma weak ps_lua_open_harmonic

int luaopen_pspline_core(lua_State *L) {
  luaL_checkversion(L);
  ps_lua_open_guard(L);
  lua_newtable(L);
  void (*const parts[])(lua_State *) = {ps_lua_open_spline, ps_lua_open_special, ps_lua_open_tape,
                                        ps_lua_open_solve, ps_lua_open_harmonic};
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
    if (parts[i] != NULL) parts[i](L);
  return 1;
}
