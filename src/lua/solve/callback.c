#include "lua/solve/callback.h"

#include <string.h>

#include "lua/arguments.h"
#include "lua/array/array.h"

// One call of f or of its Jacobian. The point is given in one of the two forms.
typedef struct {
  ps_lua_script *script;
  const ps_coordinate *coordinates;
  const double *floats;
  double *out;
  bool integers, may_refuse;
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

static void read_numbers(lua_State *L, call *c, const char *name, ps_lua_values values,
                         double *out) {
  for (lua_Integer i = 0; i < values.count; i++) {
    ps_lua_push_value(L, values, i);
    if (lua_type(L, -1) != LUA_TNUMBER)
      luaL_error(L, "ps.%s: '%s' must return numbers, but value %I is %s", c->script->where, name,
                 i + 1, ps_lua_describe(L, lua_gettop(L)));
    c->integers &= lua_isinteger(L, -1);
    if (out != NULL) out[i] = lua_tonumber(L, -1);
    lua_pop(L, 1);
  }
}

// lua5.4 delivers Ctrl-C as an error with this text, which must never be swallowed.
static bool is_refusal(lua_State *L, int result) {
  return result == LUA_ERRRUN && lua_type(L, -1) == LUA_TSTRING &&
         strstr(lua_tostring(L, -1), "interrupted!") == NULL;
}

static int call_residuals(lua_State *L) {
  call *c = lua_touserdata(L, 1);
  ps_lua_script *script = c->script;
  int n = push_point(L, c);
  if (c->may_refuse) {
    int result = lua_pcall(L, n, LUA_MULTRET, 0);
    for (int i = 0; i < script->residual_count; i++) c->out[i] = NAN;
    if (result != LUA_OK) return is_refusal(L, result) ? 0 : lua_error(L);
  } else {
    lua_call(L, n, LUA_MULTRET);
  }

  ps_lua_values values = ps_lua_returned_values(L, 2);
  if (values.count < 1)
    luaL_error(L, "ps.%s: 'f' must return at least one residual", script->where);
  if (values.count > PS_MAX_JACOBIAN)
    luaL_error(L, "ps.%s: 'f' passes the limit of %d residuals", script->where, PS_MAX_JACOBIAN);
  if (c->out == NULL) script->residual_count = (int)values.count;
  if (values.count != script->residual_count)
    luaL_error(L, "ps.%s: 'f' must always return as many residuals, but gave %d and then %I",
               script->where, script->residual_count, values.count);
  read_numbers(L, c, "f", values, c->out);
  return 0;
}

static int call_jacobian(lua_State *L) {
  call *c = lua_touserdata(L, 1);
  int m = c->script->residual_count, n = push_point(L, c);
  lua_call(L, n, 1);
  bool shaped = lua_istable(L, 2) && luaL_len(L, 2) == m;
  for (int i = 0; shaped && i < m; i++) {
    lua_geti(L, 2, i + 1);
    shaped = is_sequence(L, 3) && luaL_len(L, 3) == n;
    if (shaped) read_numbers(L, c, "jacobian", (ps_lua_values){3, true, n}, c->out + (size_t)i * n);
    lua_pop(L, 1);
  }
  if (!shaped)
    luaL_error(L, "ps.%s: 'jacobian' must return a sequence of %d rows, each of %d numbers",
               c->script->where, m, n);
  return 0;
}

static ps_status make_call(call *c, lua_CFunction how, int slot) {
  lua_State *L = c->script->L;
  lua_pushcfunction(L, how);
  lua_pushlightuserdata(L, c);
  lua_getiuservalue(L, 1, slot);
  return ps_lua_call(L, 2, 0);
}

static ps_status evaluate(void *script, const ps_coordinate *x, double *f, bool *integers) {
  call c = {script, .coordinates = x, .out = f, .integers = true};
  ps_status status = make_call(&c, call_residuals, PS_SLOT_F);
  *integers = c.integers;
  return status;
}

static ps_status evaluate_in_floats(void *script, const double *x, double *f) {
  return make_call(&(call){script, .floats = x, .out = f, .may_refuse = true}, call_residuals,
                   PS_SLOT_F);
}

static ps_status jacobian(void *script, const ps_coordinate *x, double *rows) {
  return make_call(&(call){script, .coordinates = x, .out = rows}, call_jacobian, PS_SLOT_JACOBIAN);
}

ps_status ps_lua_call_in_floats(ps_lua_script *script, const double *x, double *f) {
  return make_call(&(call){script, .floats = x, .out = f}, call_residuals, PS_SLOT_F);
}

ps_status ps_lua_count_residuals(ps_lua_script *script, const ps_coordinate *x) {
  return make_call(&(call){script, .coordinates = x}, call_residuals, PS_SLOT_F);
}

ps_callback ps_lua_callback(ps_lua_script *script) {
  bool has_jacobian = lua_getiuservalue(script->L, 1, PS_SLOT_JACOBIAN) != LUA_TNIL;
  lua_pop(script->L, 1);
  return (ps_callback){script->residual_count, evaluate, evaluate_in_floats,
                       has_jacobian ? jacobian : NULL, script};
}
