// A trace cannot see that a function depends on more than its arguments, as on math.random.
#ifndef PS_LUA_SOLVE_AGREEMENT_H
#define PS_LUA_SOLVE_AGREEMENT_H

#include "lua/solve/problem.h"

// Whether a traced function, called with numbers, gives what its tape does at all the points.
ps_status ps_lua_check_agreement(ps_lua_use *use, const ps_coordinate *points, size_t count,
                                 bool are_solutions, bool *agrees);

int ps_lua_first_call(lua_State *L);
int ps_lua_agrees(lua_State *L);

#endif
