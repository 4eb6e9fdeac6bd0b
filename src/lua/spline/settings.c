// What this build is, and the two things that a script may adjust.
#include "base/threads.h"
#include "lua/arguments.h"
#include "lua/spline/parts.h"
#include "lua/state.h"
#include "number/limbs.h"
#include "primes/count.h"

static void set_library(lua_State *L, const char *key, const char *version) {
  if (version != NULL) lua_pushstring(L, version);
  if (version == NULL) lua_pushboolean(L, false);
  lua_setfield(L, -2, key);
}

static int build_info(lua_State *L) {
  lua_createtable(L, 0, 5);
  set_library(L, "primesieve", ps_sieve_library());
  set_library(L, "primecount", ps_count_library());
  set_library(L, "gmp", ps_limbs_library());
  lua_pushstring(L, ps_lua_avx2(L) ? "avx2" : "portable");
  lua_setfield(L, -2, "vector");
  ps_lua_set_integer(L, "threads", ps_lua_threads(L));
  return 1;
}

static int cache_info(lua_State *L) {
  ps_cache_usage usage = ps_primes_usage(ps_lua_primes(L));
  lua_createtable(L, 0, 4);
  ps_lua_set_integer(L, "size", (lua_Integer)usage.limit);
  ps_lua_set_integer(L, "used", (lua_Integer)usage.bytes);
  ps_lua_set_integer(L, "counts", usage.counts);
  ps_lua_set_integer(L, "windows", usage.sieves);
  return 1;
}

static int set_cache_size(lua_State *L) {
  lua_Integer bytes = ps_lua_check_integer(L, 1, "set_cache_size", "bytes", 0, PTRDIFF_MAX);
  ps_primes *primes = ps_lua_primes(L);
  lua_pushinteger(L, (lua_Integer)ps_primes_usage(primes).limit);
  ps_primes_limit_cache(primes, (size_t)bytes);
  ps_lua_state *state = ps_lua_get_state(L);
  if (!state->lent) ps_cursor_close(&state->cursor); // lets go of what it holds; it stays usable
  return 1;
}

static int set_threads(lua_State *L) {
  int count = (int)ps_lua_check_integer(L, 1, "set_threads", "count", 1, PS_MAX_THREADS);
  lua_pushinteger(L, ps_lua_threads(L));
  ps_primes_limit_threads(ps_lua_primes(L), count);
  ps_lua_get_state(L)->threads = count;
  return 1;
}

void ps_lua_open_settings(lua_State *L) {
  static const luaL_Reg functions[] = {{"build_info", build_info},
                                       {"cache_info", cache_info},
                                       {"set_cache_size", set_cache_size},
                                       {"set_threads", set_threads},
                                       {0}};
  luaL_setfuncs(L, functions, 0);
}
