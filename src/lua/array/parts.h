// Each adds its functions to the table on top of the stack.
#ifndef PS_LUA_ARRAY_PARTS_H
#define PS_LUA_ARRAY_PARTS_H

#include "lua/guard.h"

void ps_lua_set_array_makers(lua_State *L);
void ps_lua_set_array_operators(lua_State *L);
void ps_lua_set_array_comparisons(lua_State *L);
void ps_lua_set_array_methods(lua_State *L);

#endif
