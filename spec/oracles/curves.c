// Calls one solver of plane curves by itself, whatever the search would think of its cost.
#include <lauxlib.h>

#include "number/curves/conic.h"
#include "number/curves/product.h"
#include "number/curves/thue.h"

enum { MOST_DEGREE = 12 };

static lua_Integer entry(lua_State *L, int table, int k) {
  lua_geti(L, table, k);
  lua_Integer value = lua_tointeger(L, -1);
  lua_pop(L, 1);
  return value;
}

static void push_points(lua_State *L, const ps_list *points) {
  lua_createtable(L, (int)points->count, 0);
  for (size_t k = 0; k < points->count; k++) {
    const ps_pair *point = ps_list_at(points, k);
    lua_createtable(L, 2, 0);
    lua_pushinteger(L, point->y), lua_seti(L, -2, 1);
    lua_pushinteger(L, point->z), lua_seti(L, -2, 2);
    lua_seti(L, -2, (lua_Integer)k + 1);
  }
}

// solve(name, {{coefficient, power of y, power of z}, ...}, box) gives the points, or nil.
static int solve(lua_State *L) {
  static const char *const names[] = {"product", "conic", "thue", NULL};
  ps_curve_solver *const solvers[] = {ps_solve_product, ps_solve_conic, ps_solve_thue};
  ps_curve_solver *solver = solvers[luaL_checkoption(L, 1, NULL, names)];
  ps_points search = ps_points_new(NULL);
  ps_points_start(&search, DBL_MAX);
  ps_bivariate p = ps_bivariate_new(&search.arena, MOST_DEGREE, MOST_DEGREE);
  for (int t = 1; p.c != NULL && lua_geti(L, 2, t) == LUA_TTABLE; t++, lua_pop(L, 1)) {
    ps_big *c = &p.c[entry(L, -1, 2) + p.stride * entry(L, -1, 3)];
    *c = ps_big_add(&search.arena, *c, ps_integer(entry(L, -1, 1)));
  }
  for (int k = 0; k < 2; k++) {
    lua_geti(L, 3, k + 1);
    search.box[k] = (ps_extent){ps_integer(entry(L, -1, 1)), ps_integer(entry(L, -1, 2)), false};
  }
  lua_pushnil(L);
  if (ps_points_finish(&search, solver(&search, ps_bivariate_trimmed(p))) == PS_OK)
    push_points(L, &search.points);
  ps_points_free(&search);
  return 1;
}

int luaopen_oracles_curves(lua_State *L);
int luaopen_oracles_curves(lua_State *L) {
  lua_pushcfunction(L, solve);
  return 1;
}
