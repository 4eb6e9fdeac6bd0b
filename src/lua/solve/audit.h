// Watches a script's function for integers that wrap and floats that round.
#ifndef PS_LUA_SOLVE_AUDIT_H
#define PS_LUA_SOLVE_AUDIT_H

#include <lua.h>

#include "solve/accept/audit.h"

// In a protected call: as lua_call, with the function and its arguments on top, but no results.
void ps_lua_audit(lua_State *L, int arguments, ps_audit *audit);

#endif
