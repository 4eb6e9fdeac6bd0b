#ifndef PS_LUA_ARRAY_ARITHMETIC_H
#define PS_LUA_ARRAY_ARITHMETIC_H

#include "lua/guard.h"

// Adds the operators to the arrays' metatable, on top of the stack.
void ps_lua_set_array_operators(lua_State *L);

#endif
