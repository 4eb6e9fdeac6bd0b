// Argument checks for functions that scripts call directly, worded like pspline.check's.
// `where` is the public function's name, and `name` the argument's.
#ifndef PS_LUA_ARGUMENTS_H
#define PS_LUA_ARGUMENTS_H

#include "lua/guard.h"

// Pushes the value as an error message shows it.
const char *ps_lua_describe(lua_State *L, int index);

// Raises "ps.where: 'name' must be <wanted>, not <the value>".
int ps_lua_refuse(lua_State *L, int arg, const char *where, const char *name, const char *wanted);

// A whole number in [least, most]; 1e6 will do for 1000000.
lua_Integer ps_lua_check_integer(lua_State *L, int arg, const char *where, const char *name,
                                 lua_Integer least, lua_Integer most);

// These set a field of the table on top of the stack.
static inline void ps_lua_set_integer(lua_State *L, const char *name, lua_Integer value) {
  lua_pushinteger(L, value);
  lua_setfield(L, -2, name);
}
static inline void ps_lua_set_number(lua_State *L, const char *name, double value) {
  lua_pushnumber(L, value);
  lua_setfield(L, -2, name);
}

// Lets Ctrl-C in, now and then, for a loop at step i that owns no C memory.
static inline void ps_lua_breathe(lua_State *L, size_t i) {
  if (i % 16384 != 16383) return;
  ps_watch watch = ps_lua_watch(L);
  ps_lua_check(L, ps_poll(&watch));
}

#endif
