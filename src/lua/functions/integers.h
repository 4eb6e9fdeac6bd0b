// Primes and factors of one Lua integer. Integers in, integers out: exact, or an error.
#ifndef PS_LUA_FUNCTIONS_INTEGERS_H
#define PS_LUA_FUNCTIONS_INTEGERS_H

#include "lua/guard.h"

// Adds its functions to the table on top of the stack.
void ps_lua_open_integers(lua_State *L);

#endif
