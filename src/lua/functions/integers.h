// Primes and factors of one Lua integer. Integers in, integers out: exact, or an error.
#ifndef PS_LUA_FUNCTIONS_INTEGERS_H
#define PS_LUA_FUNCTIONS_INTEGERS_H

#include "lua/guard.h"
#include "primes/sink.h"

// Adds its functions to the table on top of the stack.
void ps_lua_open_integers(lua_State *L);

// Pushes the owner of an empty list, as ps_lua_own does.
ps_integer_list *ps_lua_own_integer_list(lua_State *L);

#endif
