#include "lua/state.h"

#include "base/cpu.h"
#include "base/threads.h"

static const char registry_key = 0;

static int close_state(lua_State *L) {
  ps_lua_state *state = lua_touserdata(L, lua_upvalueindex(1));
  ps_cursor_close(&state->cursor);
  ps_primes_free(state->cursor.primes);
  ps_cursor_open(&state->cursor, NULL, NULL);
  return 0;
}

static void create_state(lua_State *L) {
  ps_lua_state *state = lua_newuserdatauv(L, sizeof *state, 0);
  *state = (ps_lua_state){.avx2 = ps_avx2_usable(), .threads = ps_processor_count()};
  lua_createtable(L, 0, 1);
  lua_pushvalue(L, -2);
  lua_pushcclosure(L, close_state, 1);
  lua_setfield(L, -2, "__gc");
  lua_setmetatable(L, -2);
  ps_cursor_open(&state->cursor, ps_primes_new(), NULL);
  if (state->cursor.primes == NULL) ps_lua_check(L, PS_NO_MEMORY);
  ps_primes_limit_threads(state->cursor.primes, state->threads);
  lua_pushvalue(L, -1);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &registry_key);
}

ps_lua_state *ps_lua_get_state(lua_State *L) {
  if (lua_rawgetp(L, LUA_REGISTRYINDEX, &registry_key) == LUA_TNIL) {
    lua_pop(L, 1);
    create_state(L);
  }
  ps_lua_state *state = lua_touserdata(L, -1);
  lua_pop(L, 1);
  return state;
}

void ps_lua_check_open(lua_State *L, const ps_lua_state *state) {
  if (state->cursor.primes == NULL) luaL_error(L, "pspline is closed, since Lua is shutting down");
}

ps_primes *ps_lua_primes(lua_State *L) {
  ps_lua_state *state = ps_lua_get_state(L);
  ps_lua_check_open(L, state);
  return state->cursor.primes;
}

bool ps_lua_avx2(lua_State *L) { return ps_lua_get_state(L)->avx2; }

int ps_lua_threads(lua_State *L) { return ps_lua_get_state(L)->threads; }
