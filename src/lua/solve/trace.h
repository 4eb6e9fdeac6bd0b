// Runs a script's function once on symbolic unknowns.
#ifndef PS_LUA_SOLVE_TRACE_H
#define PS_LUA_SOLVE_TRACE_H

#include "lua/guard.h"

// tape:trace(f, movers)
int ps_lua_trace(lua_State *L);

#endif
