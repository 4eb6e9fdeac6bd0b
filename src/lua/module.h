// The parts of pspline.core.
#ifndef PS_LUA_MODULE_H
#define PS_LUA_MODULE_H

#include "lua/guard.h"

// Each adds its functions to the table on top of the stack.
void ps_lua_open_spline(lua_State *L);
void ps_lua_open_functions(lua_State *L);
void ps_lua_open_special(lua_State *L);
void ps_lua_open_tape(lua_State *L);
void ps_lua_open_solve(lua_State *L);
void ps_lua_open_harmonic(lua_State *L);

__attribute__((visibility("default"))) int luaopen_pspline_core(lua_State *L);

#endif
