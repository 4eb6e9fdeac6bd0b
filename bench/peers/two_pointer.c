// The loop that a C programmer would write for x^2 + y^2 = z^2 + 1 alone.
#include <lauxlib.h>
#include <stdint.h>

int luaopen_peers_two_pointer(lua_State *L);

// Takes a sequence of primes, and counts the solutions among them.
static int count_solutions(lua_State *L) {
  size_t n = lua_rawlen(L, 1);
  int64_t *squares = lua_newuserdatauv(L, n * sizeof *squares, 0);
  for (size_t i = 0; i < n; i++) {
    lua_rawgeti(L, 1, (lua_Integer)i + 1);
    squares[i] = lua_tointeger(L, -1) * lua_tointeger(L, -1);
    lua_pop(L, 1);
  }
  lua_Integer count = 0;
  for (size_t x = 0; x < n; x++) {
    for (size_t y = 0, z = x; y < n && z < n;) {
      int64_t excess = squares[x] + squares[y] - squares[z] - 1;
      count += excess == 0;
      y += excess <= 0;
      z += excess >= 0;
    }
  }
  lua_pushinteger(L, count);
  return 1;
}

int luaopen_peers_two_pointer(lua_State *L) {
  lua_pushcfunction(L, count_solutions);
  return 1;
}
