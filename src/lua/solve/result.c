#include "lua/solve/result.h"

#include <limits.h>

#include "base/threads.h"

enum { LONG_LIST = 1 << 16 }; // of solutions; for fewer, the cycle that a restart brings costs more

enum { RESULT_FIELDS = 8 }; // room for all, since a table that has to grow drops its empty places

const char *const PS_METHOD_NAMES[] = {"extractor", "complete", "auto", NULL};

void ps_lua_push_point(lua_State *L, const ps_problem *problem, const ps_coordinate *x,
                       int metatable) {
  lua_createtable(L, problem->unknown_count, 0);
  for (int j = 0; j < problem->unknown_count; j++) {
    ps_lua_push_coordinate(L, problem->is_real[j], x[j]);
    lua_rawseti(L, -2, j + 1);
  }
  lua_pushvalue(L, metatable);
  lua_setmetatable(L, -2);
}

// A discrete side that reaches the last 64-bit member of an open range is itself open.
static void push_end(lua_State *L, const ps_range *range, ps_coordinate x, bool upper) {
  double open = upper ? range->hi : range->lo;
  if (range->domain != PS_REALS && isinf(open) &&
      (upper ? x.integer >= range->last : x.integer <= range->first))
    lua_pushnumber(L, open);
  else
    ps_lua_push_coordinate(L, range->domain == PS_REALS, x);
}

static void push_undecided(lua_State *L, const ps_search *search, int metatable) {
  const ps_problem *problem = search->problem;
  int n = problem->unknown_count;
  lua_newtable(L);
  for (size_t i = 0; i < search->undecided_count; i++) {
    lua_createtable(L, n, 0);
    for (int j = 0; j < n; j++) {
      lua_createtable(L, 2, 0);
      for (int end = 0; end < 2; end++) {
        push_end(L, &problem->ranges[j], ps_search_box(search, i)[end * n + j], end == 1);
        lua_rawseti(L, -2, end + 1);
      }
      lua_rawseti(L, -2, j + 1);
    }
    lua_pushvalue(L, metatable);
    lua_setmetatable(L, -2);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
    ps_lua_breathe(L, i);
  }
}

// With the list, the points' metatable and the search as arguments.
static int fill_list(lua_State *L) {
  const ps_search *search = lua_touserdata(L, 3);
  for (size_t i = 0; i < search->solution_count; i++) {
    ps_lua_push_point(L, search->problem, ps_search_solution(search, i), 2);
    lua_rawseti(L, 1, (lua_Integer)i + 1);
    ps_lua_breathe(L, i);
  }
  return 0;
}

// problem:add_solutions(result, point_metatable). Nothing made here is garbage, so for a long list
// the collector rests.
int ps_lua_add_solutions(lua_State *L) {
  ps_lua_problem *self = luaL_checkudata(L, 1, PS_PROBLEM);
  luaL_checktype(L, 2, LUA_TTABLE);
  luaL_checktype(L, 3, LUA_TTABLE);
  bool rests = self->search.solution_count > LONG_LIST && lua_gc(L, LUA_GCISRUNNING) == 1;
  lua_pushcfunction(L, fill_list);
  lua_pushvalue(L, 2);
  lua_pushvalue(L, 3);
  lua_pushlightuserdata(L, &self->search);
  if (rests) lua_gc(L, LUA_GCSTOP);
  ps_status status = ps_lua_call(L, 3, 0);
  if (rests) lua_gc(L, LUA_GCRESTART);
  ps_lua_check(L, status);
  return 0;
}

int ps_lua_push_result(lua_State *L, const ps_search *search, int metatable) {
  static const char *const outcomes[] = {"undecided", "complete",      "stalled",
                                         "undecided", "max_solutions", "max_evaluations",
                                         "timeout",   "stopped",       "first"};
  size_t count = search->options.counts ? 0 : search->solution_count;
  lua_createtable(L, count < INT_MAX ? (int)count : 0, RESULT_FIELDS);
  lua_pushstring(L, outcomes[search->outcome]);
  lua_setfield(L, -2, "status");
  push_undecided(L, search, metatable);
  lua_setfield(L, -2, "undecided");
  lua_newtable(L);
  for (size_t i = 0; i < search->notes.count; i++) {
    lua_pushstring(L, ps_list_at(&search->notes, i));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setfield(L, -2, "notes");

  lua_createtable(L, 0, 6);
  lua_pushstring(L, PS_METHOD_NAMES[search->stats.method]);
  lua_setfield(L, -2, "method");
  ps_lua_set_integer(L, "starts", search->stats.starts);
  ps_lua_set_integer(L, "iterations", search->stats.iterations);
  ps_lua_set_integer(L, "evaluations", search->stats.evaluations);
  ps_lua_set_number(L, "seconds", ps_seconds() - search->started);
  lua_setfield(L, -2, "stats");
  lua_pushinteger(L, search->found);
  return 2;
}

// problem:evidence(i) gives what the last search knew of its i-th solution, and the solution.
int ps_lua_evidence(lua_State *L) {
  const ps_lua_problem *self = luaL_checkudata(L, 1, PS_PROBLEM);
  lua_Unsigned i = (lua_Unsigned)luaL_checkinteger(L, 2) - 1;
  luaL_argcheck(L, i < self->search.solution_count, 2, "out of range");
  ps_evidence evidence = ps_search_evidence(&self->search, i);
  lua_createtable(L, 0, 7);
  ps_lua_set_number(L, "residual", evidence.residual);
  ps_lua_set_integer(L, "iterations", evidence.iterations);
  ps_lua_set_number(L, "eps0", evidence.eps0);
  if (evidence.proved) ps_lua_set_number(L, "radius", evidence.radius);
  lua_pushboolean(L, evidence.proved);
  lua_setfield(L, -2, "proved");
  lua_pushboolean(L, evidence.on_edge);
  lua_setfield(L, -2, "on_edge");
  lua_pushnil(L); // for a metatable
  ps_lua_push_point(L, &self->problem, ps_search_solution(&self->search, i), lua_gettop(L));
  lua_remove(L, -2);
  return 2;
}
