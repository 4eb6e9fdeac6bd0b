// ps.NAME for a function with integer arguments or values. Each argument is a number, a sequence,
// an array or a traced unknown. Lists go item by item, and give an array if one of them is one.
// Integers in give exact integers out, or an error.
#ifndef PS_LUA_FUNCTIONS_DISCRETE_FUNCTION_H
#define PS_LUA_FUNCTIONS_DISCRETE_FUNCTION_H

#include "expr/function.h"
#include "lua/guard.h"

void ps_lua_push_discrete_function(lua_State *L, const ps_function *function);

// What such a function does when called.
int ps_lua_call_discrete(lua_State *L, const ps_function *function);

// Whether the error on top of the stack is one that plain Lua raises where a trace has an answer:
// a function outside its domain or past the machine integers, or a condition used as a number.
bool ps_lua_is_domain_error(lua_State *L);

#endif
