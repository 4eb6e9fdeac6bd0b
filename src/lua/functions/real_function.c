#include "lua/functions/real_function.h"

#include "lua/arguments.h"
#include "lua/array/array.h"

bool ps_lua_trace_call(lua_State *L, int arg, const char *name, int first, int last) {
  if (lua_type(L, arg) != LUA_TUSERDATA || luaL_getmetafield(L, arg, "__apply") == LUA_TNIL)
    return false;
  luaL_checkstack(L, last + LUA_MINSTACK, "too many arguments");
  lua_pushstring(L, name);
  for (int i = first; i <= last; i++) lua_pushvalue(L, i);
  lua_call(L, last - first + 2, 1);
  return true;
}

static int trace(lua_State *L, int arg, const ps_lua_mapping *mapping) {
  if (!mapping->traceable && lua_type(L, arg) == LUA_TUSERDATA &&
      luaL_getmetafield(L, arg, "__apply") != LUA_TNIL)
    luaL_error(L, "ps.%s: this function cannot be traced", mapping->name);
  if (!ps_lua_trace_call(L, arg, mapping->name, arg, arg))
    ps_lua_refuse(L, arg, mapping->name, mapping->parameter, "a number, a sequence or an array");
  return 1;
}

double *ps_lua_push_output(lua_State *L, int out, const char *where, size_t n) {
  size_t room;
  double *items = ps_lua_test_array(L, out, &room);
  if (items == NULL) ps_lua_refuse(L, out, where, "out", "an array");
  if (room != n)
    luaL_error(L, "ps.%s: 'out' must have the argument's length, %I, not %I", where, (lua_Integer)n,
               (lua_Integer)room);
  lua_pushvalue(L, out);
  return items;
}

int ps_lua_map(lua_State *L, int arg, int out, const ps_lua_mapping *mapping) {
  size_t n;
  bool sequence = lua_istable(L, arg);
  if (!sequence && ps_lua_test_array(L, arg, &n) == NULL) return trace(L, arg, mapping);
  double *items = ps_lua_check_numbers(L, arg, mapping->name, mapping->parameter, &n);
  if (!lua_isnoneornil(L, out)) {
    mapping->map(L, mapping, items, ps_lua_push_output(L, out, mapping->name, n), n);
  } else if (sequence) {
    mapping->map(L, mapping, items, items, n);
    ps_lua_push_sequence(L, items, n);
  } else {
    mapping->map(L, mapping, items, ps_lua_new_unset_array(L, n), n);
  }
  return 1;
}

// Some of these take many microseconds a value, so this breathes more often than other loops.
static void map_plain(lua_State *L, const ps_lua_mapping *self, const double *in, double *out,
                      size_t n) {
  double (*f)(double) = *(double (*const *)(double))self->context;
  ps_watch watch = ps_lua_watch(L);
  for (size_t i = 0; i < n; i++) {
    out[i] = f(in[i]);
    if (i % 512 == 511) ps_lua_check(L, ps_poll(&watch));
  }
}

int ps_lua_apply(lua_State *L, const char *name, double (*f)(double)) {
  if (lua_type(L, 1) != LUA_TNUMBER)
    return ps_lua_map(L, 1, 2, &(ps_lua_mapping){name, "x", true, map_plain, &f});
  lua_pushnumber(L, f(lua_tonumber(L, 1)));
  return 1;
}

static int call_plain(lua_State *L) {
  const ps_function *function = *(const ps_function **)lua_touserdata(L, lua_upvalueindex(1));
  return ps_lua_apply(L, function->name, function->real);
}

void ps_lua_push_real_function(lua_State *L, const ps_function *function) {
  *(const ps_function **)lua_newuserdatauv(L, sizeof(const ps_function *), 0) = function;
  lua_pushcclosure(L, call_plain, 1);
}
