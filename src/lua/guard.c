#include "lua/guard.h"

#include <stdint.h>

#define OWNER "pspline.owner"

// Its address keys the registry slot for the error put aside. The slot always holds a value,
// so that storing there never allocates.
static const char pending_error = 0;

typedef struct {
  void *object;
  void (*release)(void *object);
} owner;

static int release_owned(lua_State *L) {
  owner *held = luaL_checkudata(L, 1, OWNER);
  if (held->object != NULL) held->release(held->object);
  held->object = NULL;
  return 0;
}

static void put_error_aside(lua_State *L) {
  if (lua_isnil(L, -1)) { // error(nil) would empty the slot: the key's address stands in for it
    lua_pop(L, 1);
    lua_pushlightuserdata(L,
                          (void *)(uintptr_t)&pending_error); // NOLINT(performance-no-int-to-ptr)
  }
  lua_rawsetp(L, LUA_REGISTRYINDEX, &pending_error);
}

// Lua sets up its long string buffers on first use, and if memory fails halfway through that,
// they stay broken. So their first use is here, and not in the middle of some call.
static void prepare_buffers(lua_State *L) {
  luaL_Buffer buffer;
  luaL_buffinitsize(L, &buffer, sizeof buffer.init + 1);
  luaL_pushresult(&buffer);
  lua_pop(L, 1);
}

void ps_lua_open_guard(lua_State *L) {
  prepare_buffers(L);
  lua_pushboolean(L, false);
  put_error_aside(L);
  static const luaL_Reg methods[] = {{"__gc", release_owned}, {"__close", release_owned}, {0}};
  luaL_newmetatable(L, OWNER);
  luaL_setfuncs(L, methods, 0);
  lua_pop(L, 1);
}

ps_status ps_lua_call(lua_State *L, int arguments, int results) {
  if (lua_pcall(L, arguments, results, 0) == LUA_OK) return PS_OK;
  put_error_aside(L);
  return PS_INTERRUPTED;
}

static int do_nothing(lua_State *L) {
  (void)L;
  return 0;
}

static bool hook_raises(lua_State *L) {
  if (lua_gethook(L) == NULL || !lua_checkstack(L, 2)) return false;
  lua_pushcfunction(L, do_nothing);
  return ps_lua_call(L, 0, 0) != PS_OK;
}

// lua5.4 hooks only the main thread, even while a coroutine runs.
static bool any_hook_raises(void *context) {
  lua_State *L = context;
  if (hook_raises(L)) return true;
  if (!lua_checkstack(L, 1)) return false;
  lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
  lua_State *main_thread = lua_tothread(L, -1);
  lua_pop(L, 1);
  return main_thread != L && lua_status(main_thread) == LUA_OK && hook_raises(main_thread);
}

ps_watch ps_lua_watch(lua_State *L) { return (ps_watch){any_hook_raises, L}; }

void ps_lua_check(lua_State *L, ps_status status) {
  switch (status) {
  case PS_OK: return;
  case PS_NO_MEMORY: // with just these words, Lua makes it a memory error like its own
    lua_pushliteral(L, "not enough memory");
    lua_error(L);
    return;
  case PS_OUT_OF_RANGE: luaL_error(L, "argument out of range"); return;
  case PS_INTERRUPTED:
    lua_rawgetp(L, LUA_REGISTRYINDEX, &pending_error);
    if (lua_touserdata(L, -1) == &pending_error) lua_pushnil(L);
    lua_pushboolean(L, false);
    put_error_aside(L);
    lua_error(L);
  }
}

void **ps_lua_own(lua_State *L, void (*release)(void *object)) {
  owner *held = lua_newuserdatauv(L, sizeof *held, 0);
  *held = (owner){NULL, release};
  luaL_setmetatable(L, OWNER);
  lua_toclose(L, -1);
  return &held->object;
}

void *ps_lua_scratch(lua_State *L, size_t count, size_t item_size) {
  if (count > SIZE_MAX / 4 / item_size) ps_lua_check(L, PS_NO_MEMORY);
  return lua_newuserdatauv(L, count * item_size, 0);
}
