#include "lua/solve/search.h"

#include "base/threads.h"
#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/solve/agreement.h"
#include "lua/solve/checkpoint.h"
#include "lua/solve/result.h"
#include "lua/state.h"
#include "solve/checkpoint/checkpoint.h"
#include "solve/method.h"

// The stack of a search.
enum { OPTIONS = 2, POINT_METATABLE, WHERE, ON_SOLUTION, PROGRESS };

static const double QUICK_BLOCK = 0.02; // seconds: well within what a timeout may be passed by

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
  ps_lua_push_point(L, news->problem, news->x, 2);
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
  options.method = (ps_method)luaL_checkoption(L, -1, NULL, PS_METHOD_NAMES);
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

// problem:search(options, point_metatable) gives the result, and the number of solutions; or nil
// and what is wrong with the checkpoint.
int ps_lua_search(lua_State *L) {
  ps_lua_use use;
  ps_lua_open_use(L, &use);
  luaL_checktype(L, POINT_METATABLE, LUA_TTABLE);
  lua_settop(L, POINT_METATABLE);
  ps_search_options options = read_options(L, &use);
  lua_getfield(L, OPTIONS, "without");
  use.problem.is_counted = options.counts && options.where == NULL && options.on_solution == NULL;
  use.problem.without = lua_tostring(L, -1);

  ps_checkpoint checkpoint = {0};
  if (lua_getfield(L, OPTIONS, "journal") != LUA_TNIL) {
    checkpoint.writer.journal = ps_lua_check_journal(L, -1);
    lua_getfield(L, OPTIONS, "statement");
    checkpoint.writer.statement = luaL_checklstring(L, -1, &checkpoint.writer.statement_size);
    options.checkpoint = &checkpoint;
  }

  ps_search *search = &use.owner->search;
  ps_search_free(search);
  ps_search_init(search, &use.problem, &options);
  search->started = ps_lua_number_field(L, OPTIONS, "started", search->started);
  if (use.problem.callback != NULL) use.script.search = search;
  ps_status status = run(&use);
  search->problem = &use.owner->problem; // which outlives this call
  if (status != PS_OK) ps_search_free(search);
  if (status != PS_OK) return ps_lua_journal_failure(L, checkpoint.writer.journal, status);
  return ps_lua_push_result(L, search, POINT_METATABLE);
}
