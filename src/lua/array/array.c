#include "lua/array/array.h"

#include <string.h>

#include "base/memory.h"
#include "lua/arguments.h"

double *ps_lua_new_unset_array(lua_State *L, size_t n) {
  if (n > PS_MAX_ARRAY) luaL_error(L, "an array's limit is %d items", PS_MAX_ARRAY);
  double *items = ps_lua_scratch(L, n, sizeof *items);
  ps_ask_for_large_pages(items, n * sizeof *items);
  luaL_setmetatable(L, PS_ARRAY);
  return items;
}

double *ps_lua_new_array(lua_State *L, size_t n) {
  enum { STRIDE = 1 << 22 };
  double *items = ps_lua_new_unset_array(L, n);
  for (size_t done = 0; done < n; done += STRIDE) {
    memset(items + done, 0, (n - done < STRIDE ? n - done : STRIDE) * sizeof *items);
    if (done > 0) ps_lua_breathe(L, done - 1);
  }
  return items;
}

double *ps_lua_test_array(lua_State *L, int index, size_t *n) {
  double *items = luaL_testudata(L, index, PS_ARRAY);
  *n = items != NULL ? lua_rawlen(L, index) / sizeof *items : 0;
  return items;
}

// The value on top of the stack is the one at fault.
static void refuse_numbers(lua_State *L, const char *where, const char *name, const char *fault) {
  const char *given = ps_lua_describe(L, -1);
  luaL_error(L, "ps.%s: '%s' must be a sequence of numbers or an array, %s %s", where, name, fault,
             given);
}

double *ps_lua_check_numbers(lua_State *L, int arg, const char *where, const char *name,
                             size_t *n) {
  double *items = ps_lua_test_array(L, arg, n);
  if (items != NULL) return items;
  arg = lua_absindex(L, arg);
  luaL_checkstack(L, 8, NULL);
  if (!lua_istable(L, arg)) {
    lua_settop(L, arg);
    refuse_numbers(L, where, name, "not");
  }
  lua_Integer length = luaL_len(L, arg);
  if (length <= 0 && (lua_pushnil(L), lua_next(L, arg))) {
    lua_pop(L, 1);
    refuse_numbers(L, where, name, "but has no item 1 and the key");
  }
  *n = length > 0 ? (size_t)length : 0;
  items = ps_lua_new_unset_array(L, *n);
  for (size_t i = 0; i < *n; i++) {
    if (lua_geti(L, arg, (lua_Integer)i + 1) != LUA_TNUMBER) {
      const char *fault = lua_pushfstring(L, "but item %I is", (lua_Integer)i + 1);
      lua_insert(L, -2);
      refuse_numbers(L, where, name, fault);
    }
    items[i] = lua_tonumber(L, -1);
    lua_pop(L, 1);
    ps_lua_breathe(L, i);
  }
  lua_replace(L, arg);
  return items;
}

void ps_lua_push_sequence(lua_State *L, const double *items, size_t n) {
  lua_createtable(L, (int)n, 0);
  for (size_t i = 0; i < n; i++) {
    lua_pushnumber(L, items[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
    ps_lua_breathe(L, i);
  }
}

double *ps_lua_check_self(lua_State *L, const char *method, size_t *n) {
  double *items = ps_lua_test_array(L, 1, n);
  if (items == NULL) luaL_error(L, "ps.array: a method takes a colon, as in a:%s(...)", method);
  return items;
}

void ps_lua_check_lengths(lua_State *L, size_t left, size_t right) {
  if (left != right)
    luaL_error(L, "ps.array: the operands' lengths differ: %I and %I", (lua_Integer)left,
               (lua_Integer)right);
}
