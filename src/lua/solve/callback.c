#include "lua/solve/callback.h"

#include <string.h>

#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/functions/discrete_function.h"
#include "lua/solve/audit.h"

enum { TIMED_POINTS = 8 }; // between looks at the clock, each of which costs as much as a quick f

// One call of f or of its Jacobian. The point is given in one of the two forms.
typedef struct {
  ps_lua_script *script;
  const ps_coordinate *coordinates;
  const double *floats;
  ps_audit *audit;
  double *out;
  size_t count, *passed; // of the points, when sifting
  bool integers, of_jacobian;
  bool (*may_refuse)(lua_State *L); // whether the error on top only means NaN; or NULL
} call;

static bool is_sequence(lua_State *L, int index) {
  size_t length;
  return lua_istable(L, index) || ps_lua_test_array(L, index, &length) != NULL;
}

ps_lua_values ps_lua_returned_values(lua_State *L, int first) {
  luaL_checkstack(L, LUA_MINSTACK, "too many results");
  int count = lua_gettop(L) - first + 1;
  if (count == 1 && is_sequence(L, first)) return (ps_lua_values){first, true, luaL_len(L, first)};
  return (ps_lua_values){first, false, count};
}

void ps_lua_push_value(lua_State *L, ps_lua_values values, lua_Integer i) {
  if (values.in_sequence)
    lua_geti(L, values.first, i + 1);
  else
    lua_pushvalue(L, values.first + (int)i);
}

// With the call at 1 and the function at 2: pushes the function's arguments, and counts them.
static int push_point(lua_State *L, const call *c) {
  const ps_problem *problem = c->script->problem;
  luaL_checkstack(L, problem->unknown_count + LUA_MINSTACK, "too many unknowns");
  for (int j = 0; j < problem->unknown_count; j++) {
    if (c->floats != NULL)
      lua_pushnumber(L, c->floats[j]);
    else
      ps_lua_push_coordinate(L, problem->is_real[j], c->coordinates[j]);
  }
  return problem->unknown_count;
}

// Reads one value: a number, a truth (which has the residual 0) or an array. *count says how many
// numbers have been read. They are stored unless `out` is NULL or they would pass `room`.
static void read_value(lua_State *L, call *c, int index, double *out, lua_Integer room,
                       lua_Integer *count) {
  size_t length = 1;
  double single = 0;
  const double *items = &single;
  if (lua_type(L, index) == LUA_TNUMBER)
    single = lua_tonumber(L, index);
  else if (lua_isboolean(L, index) && !c->of_jacobian)
    single = !lua_toboolean(L, index);
  else if ((items = ps_lua_test_array(L, index, &length)) == NULL)
    luaL_error(L, "ps.%s: '%s' must return numbers, but value %I is %s", c->script->where,
               c->of_jacobian ? "jacobian" : "f", *count + 1,
               ps_lua_describe(L, lua_absindex(L, index)));
  c->integers &= lua_isinteger(L, index) || lua_isboolean(L, index);
  if (out != NULL && items != NULL && length > 0 && *count + (lua_Integer)length <= room)
    memcpy(out + *count, items, length * sizeof *out);
  *count += (lua_Integer)length;
}

// The same for the values from `first` to the top, or for the one table there. Returns their count.
static lua_Integer read_numbers(lua_State *L, call *c, int first, double *out, lua_Integer room) {
  lua_Integer count = 0;
  int top = lua_gettop(L);
  if (top != first || !lua_istable(L, first)) {
    if (top > first) luaL_checkstack(L, LUA_MINSTACK, "too many results");
    for (int index = first; index <= top; index++) read_value(L, c, index, out, room, &count);
    return count;
  }
  for (lua_Integer i = 1, length = luaL_len(L, first); i <= length && count <= PS_MAX_JACOBIAN;
       i++) {
    lua_geti(L, first, i);
    read_value(L, c, -1, out, room, &count);
    lua_pop(L, 1);
  }
  return count;
}

// What f has returned, from `first` on.
static void read_residuals(lua_State *L, call *c, int first) {
  ps_lua_script *script = c->script;
  lua_Integer count = read_numbers(L, c, first, c->out, script->residual_count);
  if (count < 1) luaL_error(L, "ps.%s: 'f' must return at least one residual", script->where);
  if (count > PS_MAX_JACOBIAN)
    luaL_error(L, "ps.%s: 'f' passes the limit of %d residuals", script->where, PS_MAX_JACOBIAN);
  if (c->out == NULL) script->residual_count = (int)count;
  if (count != script->residual_count)
    luaL_error(L, "ps.%s: 'f' must always return as many residuals, but gave %d and then %I",
               script->where, script->residual_count, count);
}

// lua5.4 delivers Ctrl-C as an error with this text, which must never be swallowed.
static bool is_refusal(lua_State *L) {
  return lua_type(L, -1) == LUA_TSTRING && strstr(lua_tostring(L, -1), "interrupted!") == NULL;
}

static int call_residuals(lua_State *L) {
  call *c = lua_touserdata(L, 1);
  ps_lua_script *script = c->script;
  int n = push_point(L, c);
  if (c->may_refuse != NULL) {
    int result = lua_pcall(L, n, LUA_MULTRET, 0);
    for (int i = 0; i < script->residual_count; i++) c->out[i] = NAN;
    if (result != LUA_OK) return result == LUA_ERRRUN && c->may_refuse(L) ? 0 : lua_error(L);
  } else {
    lua_call(L, n, LUA_MULTRET);
  }
  read_residuals(L, c, 2);
  return 0;
}

static int call_jacobian(lua_State *L) {
  call *c = lua_touserdata(L, 1);
  int m = c->script->residual_count, n = push_point(L, c);
  lua_call(L, n, 1);
  bool shaped = lua_istable(L, 2) && luaL_len(L, 2) == m;
  for (int i = 0; shaped && i < m; i++) {
    lua_geti(L, 2, i + 1);
    shaped = is_sequence(L, 3) && read_numbers(L, c, 3, c->out + (size_t)i * n, n) == n;
    lua_pop(L, 1);
  }
  if (!shaped)
    luaL_error(L, "ps.%s: 'jacobian' must return a sequence of %d rows, each of %d numbers",
               c->script->where, m, n);
  return 0;
}

// With the call at 1 and f at 2. One protected call serves many points.
static int call_until_suspect(lua_State *L) {
  call *c = lua_touserdata(L, 1);
  int n = c->script->problem->unknown_count, m = c->script->residual_count;
  luaL_checkstack(L, n + LUA_MINSTACK, "too many unknowns");
  ps_watch watch = ps_lua_watch(L);
  bool is_timed = c->script->search != NULL && c->script->search->options.timeout < INFINITY;
  for (; *c->passed < c->count; ++*c->passed) {
    const ps_coordinate *x = c->coordinates + *c->passed * (size_t)n;
    if (is_timed && *c->passed % TIMED_POINTS == TIMED_POINTS - 1) ps_lua_check(L, ps_poll(&watch));
    lua_pushvalue(L, 2);
    for (int j = 0; j < n; j++) lua_pushinteger(L, x[j].integer);
    lua_call(L, n, LUA_MULTRET);
    bool suspect = true;
    if (m == 1 && lua_gettop(L) == 3 && lua_type(L, 3) == LUA_TNUMBER) {
      suspect = fabs(lua_tonumber(L, 3)) <= PS_NEARLY_ZERO;
    } else {
      read_residuals(L, c, 3);
      for (int i = 0; i < m; i++) suspect &= fabs(c->out[i]) <= PS_NEARLY_ZERO;
    }
    if (suspect) break;
    lua_settop(L, 2);
  }
  return 0;
}

static int call_audited(lua_State *L) {
  call *c = lua_touserdata(L, 1);
  ps_lua_audit(L, push_point(L, c), c->audit);
  return 0;
}

static ps_status make_call(call *c, lua_CFunction how, int slot) {
  lua_State *L = c->script->L;
  ps_search *search = c->script->search;
  lua_pushcfunction(L, how);
  lua_pushlightuserdata(L, c);
  lua_getiuservalue(L, 1, slot);
  bool late;
  ps_status status =
      ps_lua_call_until(L, 2, 0, search ? ps_search_deadline(search) : INFINITY, &late);
  if (late && search != NULL) ps_search_end(search, PS_TIMEOUT);
  return status;
}

static ps_status sift(void *script, const ps_coordinate *points, size_t count, double *f,
                      size_t *passed) {
  *passed = 0;
  return make_call(
      &(call){script, .coordinates = points, .out = f, .count = count, .passed = passed},
      call_until_suspect, PS_SLOT_F);
}

static ps_status evaluate(void *script, const ps_coordinate *x, double *f, bool *integers) {
  call c = {script, .coordinates = x, .out = f, .integers = true};
  ps_status status = make_call(&c, call_residuals, PS_SLOT_F);
  *integers = c.integers;
  return status;
}

static ps_status evaluate_in_floats(void *script, const double *x, double *f) {
  return make_call(&(call){script, .floats = x, .out = f, .may_refuse = is_refusal}, call_residuals,
                   PS_SLOT_F);
}

static ps_status audit(void *script, const ps_coordinate *x, const double *floats, ps_audit *seen) {
  return make_call(&(call){script, .coordinates = x, .floats = floats, .audit = seen}, call_audited,
                   PS_SLOT_F);
}

static ps_status jacobian(void *script, const ps_coordinate *x, double *rows) {
  return make_call(&(call){script, .coordinates = x, .out = rows, .of_jacobian = true},
                   call_jacobian, PS_SLOT_JACOBIAN);
}

ps_status ps_lua_call_in_floats(ps_lua_script *script, const double *x, double *f) {
  return make_call(&(call){script, .floats = x, .out = f, .may_refuse = ps_lua_is_domain_error},
                   call_residuals, PS_SLOT_F);
}

ps_status ps_lua_count_residuals(ps_lua_script *script, const ps_coordinate *x) {
  return make_call(&(call){script, .coordinates = x}, call_residuals, PS_SLOT_F);
}

ps_callback ps_lua_callback(ps_lua_script *script) {
  bool has_jacobian = lua_getiuservalue(script->L, 1, PS_SLOT_JACOBIAN) != LUA_TNIL;
  lua_pop(script->L, 1);
  return (ps_callback){.equation_count = script->residual_count,
                       .evaluate = evaluate,
                       .evaluate_in_floats = evaluate_in_floats,
                       .jacobian = has_jacobian ? jacobian : NULL,
                       .sift = sift,
                       .audit = audit,
                       .context = script};
}
