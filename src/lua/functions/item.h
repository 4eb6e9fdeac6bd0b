// A discrete function on one item of each argument.
#ifndef PS_LUA_FUNCTIONS_ITEM_H
#define PS_LUA_FUNCTIONS_ITEM_H

#include "expr/function.h"
#include "lua/state.h"

typedef struct {
  double real;
  int64_t integer;
  bool is_word;    // `integer` is its value
  bool is_integer; // to Lua
} ps_item;

typedef struct {
  const double *array; // or NULL
  bool is_sequence;
  ps_item value; // the number itself, or the list's item at hand
} ps_argument;

typedef struct {
  lua_State *L;
  ps_lua_state *state;
  const ps_function *function;
  ps_argument *arguments;
  int count;
  size_t length, at;
  bool has_list, has_array;
} ps_items;

static inline ps_item ps_integer_item(int64_t n) { return (ps_item){(double)n, n, true, true}; }

static inline ps_item ps_real_item(double x) {
  bool is_word = x >= -0x1p63 && x < 0x1p63 && x == (double)(int64_t)x;
  return (ps_item){x, is_word ? (int64_t)x : 0, is_word, false};
}

static inline ps_item ps_item_at(lua_State *L, int index) {
  return lua_isinteger(L, index) ? ps_integer_item(lua_tointeger(L, index))
                                 : ps_real_item(lua_tonumber(L, index));
}

static inline void ps_push_item(lua_State *L, ps_item x) {
  if (x.is_integer) lua_pushinteger(L, x.integer);
  if (!x.is_integer) lua_pushnumber(L, x.real);
}

// Pushes the name of argument k, with the index of the item at hand if it is a list.
const char *ps_items_name(const ps_items *m, int k, bool with_index);

// Raises an error that gives the cause, and the first argument's item.
void ps_items_refuse(const ps_items *m, const char *cause);

// The value at the items at hand, or an error.
ps_item ps_items_value(const ps_items *m);

#endif
