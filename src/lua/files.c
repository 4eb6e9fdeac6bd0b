#include "lua/files.h"

#include <errno.h>

#include "files/replace.h"

// replace_file(path, text) -> true | nil, message, code
static int replace_file(lua_State *L) {
  size_t size;
  const char *path = luaL_checkstring(L, 1), *bytes = luaL_checklstring(L, 2, &size);
  int error = ps_replace_file(path, bytes, size);
  errno = error;
  return luaL_fileresult(L, error == 0, path);
}

void ps_lua_open_files(lua_State *L) {
  static const luaL_Reg functions[] = {{"replace_file", replace_file}, {0}};
  luaL_setfuncs(L, functions, 0);
}
