// The file functions of pspline.core.
#ifndef PS_LUA_FILES_H
#define PS_LUA_FILES_H

#include "lua/guard.h"

// Adds them to the table on top of the stack.
void ps_lua_open_files(lua_State *L);

#endif
