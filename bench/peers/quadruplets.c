// What `primesieve -c4 -t1` does, in this process, so that the same clock times it.
// Link: -lprimesieve
#include <lauxlib.h>
#include <primesieve.h>

int luaopen_peers_quadruplets(lua_State *L);

static int count_quadruplets(lua_State *L) {
  uint64_t limit = (uint64_t)luaL_checkinteger(L, 1);
  primesieve_set_num_threads(1);
  lua_pushinteger(L, (lua_Integer)primesieve_count_quadruplets(0, limit));
  return 1;
}

int luaopen_peers_quadruplets(lua_State *L) {
  lua_pushcfunction(L, count_quadruplets);
  return 1;
}
