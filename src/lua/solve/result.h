// Turns what a search has found into Lua values.
#ifndef PS_LUA_SOLVE_RESULT_H
#define PS_LUA_SOLVE_RESULT_H

#include "lua/solve/problem.h"

extern const char *const PS_METHOD_NAMES[]; // by ps_method, and then NULL

// `metatable` is the stack index of that for points and boxes.
void ps_lua_push_point(lua_State *L, const ps_problem *problem, const ps_coordinate *x,
                       int metatable);

// Pushes the result, as yet without its solutions, and their number; and returns 2.
int ps_lua_push_result(lua_State *L, const ps_search *search, int metatable);

int ps_lua_add_solutions(lua_State *L);
int ps_lua_evidence(lua_State *L);

#endif
