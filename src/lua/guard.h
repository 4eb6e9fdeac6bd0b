// The border between Lua's errors and plain C. A Lua error must never jump over C frames that
// own memory or threads, so Lua is called in protected mode and the error raised again later.
#ifndef PS_LUA_GUARD_H
#define PS_LUA_GUARD_H

#include <lauxlib.h>
#include <lua.h>

#include "base/watch.h"

#if LUA_VERSION_NUM != 504
#error "pspline needs Lua 5.4. Use luarocks --lua-version=5.4, or set LUA_INCDIR to its headers."
#endif

void ps_lua_open_guard(lua_State *L);

// lua_pcall, but an error is put aside for ps_lua_check and reported as PS_INTERRUPTED.
// Pushing anything that allocates can itself raise: do that inside the called function.
ps_status ps_lua_call(lua_State *L, int arguments, int results);

// The same, but once `deadline` has passed, by ps_seconds, the call is not made, or is interrupted
// where it next polls a watch. *late then says that there is no error to raise.
// It needs one free slot on the stack.
ps_status ps_lua_call_until(lua_State *L, int arguments, int results, double deadline, bool *late);

// The same, for no results, and plain Lua is interrupted too, unless the script has set a hook.
// That makes Lua run at about half its speed.
ps_status ps_lua_call_strictly_until(lua_State *L, int arguments, double deadline, bool *late);

// A watch that lets the script's hooks run, which is how lua5.4 delivers Ctrl-C.
ps_watch ps_lua_watch(lua_State *L);

// Raises unless the status is PS_OK. For PS_INTERRUPTED it raises the error put aside, whole.
void ps_lua_check(lua_State *L, ps_status status);

// Pushes an owner for one C object and returns the slot, at first NULL, that holds it.
// The object is released when the calling function returns or raises.
void **ps_lua_own(lua_State *L, void (*release)(void *object));

// Pushes uninitialised memory for `count` items, left to the collector.
void *ps_lua_scratch(lua_State *L, size_t count, size_t item_size);

#endif
