// Runs a search, with the script's callbacks.
#ifndef PS_LUA_SOLVE_SEARCH_H
#define PS_LUA_SOLVE_SEARCH_H

#include "lua/guard.h"

int ps_lua_search(lua_State *L);

#endif
