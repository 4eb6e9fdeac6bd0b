// Bindings of src/special.
#include "lua/files.h"
#include "lua/module.h"

void ps_lua_open_special(lua_State *L) { ps_lua_open_files(L); }
