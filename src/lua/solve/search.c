// Runs a search, and turns what it found into Lua values.
#include "base/threads.h"
#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/module.h"
#include "lua/solve/agreement.h"
#include "lua/state.h"
#include "solve/method.h"

// The stack of a search.
enum { OPTIONS = 2, POINT_METATABLE, WHERE, ON_SOLUTION, PROGRESS };

static const double QUICK_BLOCK = 0.02; // seconds: well within what a timeout may be passed by

static const char *const METHODS[] = {"extractor", "complete", "auto", NULL};

static void push_point(lua_State *L, const ps_problem *problem, const ps_coordinate *x,
                       int metatable) {
  lua_createtable(L, problem->unknown_count, 0);
  for (int j = 0; j < problem->unknown_count; j++) {
    ps_lua_push_coordinate(L, problem->is_real[j], x[j]);
    lua_rawseti(L, -2, j + 1);
  }
  lua_pushvalue(L, metatable);
  lua_setmetatable(L, -2);
}

static int refuse_impure(lua_State *L) {
  return luaL_error(L, "ps.solve: 'f' no longer gives the values that it gave when it was traced; "
                       "it must depend on its arguments alone");
}

static ps_status check_answers(ps_lua_use *use, const ps_coordinate *points, size_t count) {
  bool agrees;
  PS_TRY(ps_lua_check_agreement(use, points, count, true, &agrees));
  if (agrees) return PS_OK;
  lua_pushcfunction(use->L, refuse_impure);
  return ps_lua_call(use->L, 0, 0);
}

// Calls what is on the stack; only `false` asks to stop.
static ps_status ask(lua_State *L, int arguments, bool *stop) {
  PS_TRY(ps_lua_call(L, arguments, 1));
  *stop = lua_isboolean(L, -1) && !lua_toboolean(L, -1);
  lua_pop(L, 1);
  return PS_OK;
}

typedef struct {
  const ps_problem *problem;
  const ps_coordinate *x;
} announcement;

// With an announcement, the points' metatable and a function as arguments.
static int announce(lua_State *L) {
  const announcement *news = lua_touserdata(L, 1);
  push_point(L, news->problem, news->x, 2);
  lua_call(L, 1, 1);
  return 1;
}

// Pushes a call that hands the solution to the function at `index`, with three arguments.
static void push_announcement(lua_State *L, announcement *news, int index) {
  lua_pushcfunction(L, announce);
  lua_pushlightuserdata(L, news);
  lua_pushvalue(L, POINT_METATABLE);
  lua_pushvalue(L, index);
}

static ps_status where(void *context, const ps_coordinate *x, bool *wanted) {
  ps_lua_use *use = context;
  announcement news = {&use->problem, x};
  push_announcement(use->L, &news, WHERE);
  PS_TRY(ps_lua_call(use->L, 3, 1));
  *wanted = lua_toboolean(use->L, -1);
  lua_pop(use->L, 1);
  return PS_OK;
}

static ps_status on_solution(void *context, const ps_coordinate *x, const ps_evidence *evidence,
                             bool *stop) {
  (void)evidence;
  ps_lua_use *use = context;
  PS_TRY(check_answers(use, x, 1));
  announcement news = {&use->problem, x};
  push_announcement(use->L, &news, ON_SOLUTION);
  return ask(use->L, 3, stop);
}

static ps_status on_progress(void *context, double share_done, bool *stop) {
  const ps_lua_use *use = context;
  lua_pushvalue(use->L, PROGRESS);
  lua_pushnumber(use->L, share_done);
  lua_pushinteger(use->L, (lua_Integer)use->owner->search.found);
  return ask(use->L, 2, stop);
}

// Leaves the callbacks and x0 on the stack.
static ps_search_options read_options(lua_State *L, ps_lua_use *use) {
  ps_search_options options = ps_default_search_options();
  if (lua_getfield(L, OPTIONS, "where") != LUA_TNIL) options.where = where;
  if (lua_getfield(L, OPTIONS, "on_solution") != LUA_TNIL) options.on_solution = on_solution;
  if (lua_getfield(L, OPTIONS, "progress") != LUA_TNIL) options.progress = on_progress;
  size_t n;
  if (lua_getfield(L, OPTIONS, "x0") != LUA_TNIL)
    options.x0 = ps_lua_check_numbers(L, lua_gettop(L), "solve", "x0", &n);
  options.max_solutions = ps_lua_integer_field(L, OPTIONS, "max_solutions", INT64_MAX);
  options.max_evaluations = ps_lua_integer_field(L, OPTIONS, "max_evaluations", INT64_MAX);
  options.max_starts = ps_lua_integer_field(L, OPTIONS, "max_starts", INT64_MAX);
  options.timeout = ps_lua_number_field(L, OPTIONS, "timeout", INFINITY);
  options.seed = (uint64_t)ps_lua_integer_field(L, OPTIONS, "seed", 0);
  options.threads = (int)ps_lua_integer_field(L, OPTIONS, "threads", ps_lua_threads(L));
  options.shard = ps_lua_integer_field(L, OPTIONS, "shard", 1) - 1;
  options.shards = ps_lua_integer_field(L, OPTIONS, "shards", 1);
  lua_getfield(L, OPTIONS, "extractors");
  options.extractors = lua_toboolean(L, -1);
  lua_getfield(L, OPTIONS, "counts");
  options.counts = lua_toboolean(L, -1);
  options.first = ps_lua_integer_field(L, OPTIONS, "first", 0);
  lua_getfield(L, OPTIONS, "method");
  options.method = (ps_method)luaL_checkoption(L, -1, NULL, METHODS);
  options.watch = &use->watch;
  options.context = use;
  return options;
}

static ps_status run(ps_lua_use *use) {
  ps_search *search = &use->owner->search;
  PS_TRY(ps_solve(search));
  if (search->options.on_solution != NULL || !use->owner->is_traced) return PS_OK;
  // This is a safeguard, and gives way to the timeout. Blocks grow as long as they are quick.
  double deadline = ps_search_deadline(search), now = ps_seconds();
  for (size_t done = 0, block = 1; done < search->solution_count && now < deadline;) {
    size_t count = search->solution_count - done < block ? search->solution_count - done : block;
    PS_TRY(check_answers(use, ps_search_solution(search, done), count));
    double then = now;
    now = ps_seconds();
    done += count;
    if (now - then < QUICK_BLOCK) block *= 2;
  }
  return PS_OK;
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

static void push_undecided(lua_State *L, const ps_search *search) {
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
    lua_pushvalue(L, POINT_METATABLE);
    lua_setmetatable(L, -2);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
    ps_lua_breathe(L, i);
  }
}

static void push_result(lua_State *L, const ps_search *search) {
  static const char *const outcomes[] = {"undecided", "complete",      "stalled",
                                         "undecided", "max_solutions", "max_evaluations",
                                         "timeout",   "stopped",       "first"};
  size_t count = search->options.counts ? 0 : search->solution_count;
  lua_createtable(L, count < INT_MAX ? (int)count : 0, 4);
  for (size_t i = 0; i < count; i++) {
    push_point(L, search->problem, ps_search_solution(search, i), POINT_METATABLE);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
    ps_lua_breathe(L, i);
  }
  lua_pushstring(L, outcomes[search->outcome]);
  lua_setfield(L, -2, "status");
  push_undecided(L, search);
  lua_setfield(L, -2, "undecided");
  lua_newtable(L);
  for (size_t i = 0; i < search->notes.count; i++) {
    lua_pushstring(L, ps_list_at(&search->notes, i));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setfield(L, -2, "notes");

  lua_createtable(L, 0, 6);
  lua_pushstring(L, METHODS[search->stats.method]);
  lua_setfield(L, -2, "method");
  ps_lua_set_integer(L, "starts", search->stats.starts);
  ps_lua_set_integer(L, "iterations", search->stats.iterations);
  ps_lua_set_integer(L, "evaluations", search->stats.evaluations);
  ps_lua_set_number(L, "seconds", ps_seconds() - search->started);
  lua_setfield(L, -2, "stats");
}

// problem:search(options, point_metatable) gives the result, and the number of solutions.
static int search_problem(lua_State *L) {
  ps_lua_use use;
  ps_lua_open_use(L, &use);
  luaL_checktype(L, POINT_METATABLE, LUA_TTABLE);
  lua_settop(L, POINT_METATABLE);
  ps_search_options options = read_options(L, &use);
  lua_getfield(L, OPTIONS, "without");
  use.problem.without = lua_tostring(L, -1);

  ps_search *search = &use.owner->search;
  ps_search_free(search);
  ps_search_init(search, &use.problem, &options);
  search->started = ps_lua_number_field(L, OPTIONS, "started", search->started);
  if (use.problem.callback != NULL) use.script.search = search;
  ps_status status = run(&use);
  search->problem = &use.owner->problem; // which outlives this call
  if (status != PS_OK) ps_search_free(search);
  ps_lua_check(L, status);
  push_result(L, search);
  lua_pushinteger(L, search->found);
  return 2;
}

// problem:evidence(i) gives what the last search knew of its i-th solution, and the solution.
static int evidence_of(lua_State *L) {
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
  push_point(L, &self->problem, ps_search_solution(&self->search, i), lua_gettop(L));
  lua_remove(L, -2);
  return 2;
}

static int can_go_without(lua_State *L) {
  lua_pushboolean(L, ps_can_go_without(luaL_checkstring(L, 1)));
  return 1;
}

// core.finishes_by(deadline, f, ...) calls f, and says whether it was done in time.
static int finishes_by(lua_State *L) {
  bool late;
  ps_status status = ps_lua_call_until(L, lua_gettop(L) - 2, 0, luaL_checknumber(L, 1), &late);
  if (!late) ps_lua_check(L, status);
  lua_pushboolean(L, !late);
  return 1;
}

static int seconds(lua_State *L) {
  lua_pushnumber(L, ps_seconds());
  return 1;
}

void ps_lua_open_solve(lua_State *L) {
  static const luaL_Reg methods[] = {{"count_residuals", ps_lua_first_call},
                                     {"take_tape", ps_lua_take_tape},
                                     {"agrees", ps_lua_agrees},
                                     {"search", search_problem},
                                     {"evidence", evidence_of},
                                     {"newton", ps_lua_newton},
                                     {"conditioning", ps_lua_conditioning},
                                     {"__gc", ps_lua_release_problem},
                                     {0}};
  luaL_newmetatable(L, PS_PROBLEM);
  luaL_setfuncs(L, methods, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  lua_pop(L, 1);
  static const luaL_Reg functions[] = {{"new_problem", ps_lua_new_problem},
                                       {"can_go_without", can_go_without},
                                       {"finishes_by", finishes_by},
                                       {"seconds", seconds},
                                       {0}};
  luaL_setfuncs(L, functions, 0);
  ps_lua_set_integer(L, "MAX_UNKNOWNS", PS_MAX_UNKNOWNS);
  ps_lua_set_integer(L, "MAX_JACOBIAN", PS_MAX_JACOBIAN);
  ps_lua_set_integer(L, "MAX_BITS", PS_MAX_BITS);
}
