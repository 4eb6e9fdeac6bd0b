// Each adds its functions to the table on top of the stack.
#ifndef PS_LUA_SPLINE_PARTS_H
#define PS_LUA_SPLINE_PARTS_H

#include "lua/guard.h"

void ps_lua_open_settings(lua_State *L);

#endif
