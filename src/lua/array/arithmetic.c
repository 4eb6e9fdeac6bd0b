// Element-wise operators and comparisons between an array and an array, a sequence or a number.
#include <math.h>

#include "base/lanes.h"
#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/array/parts.h"

enum {
  LESS = LUA_OPBNOT + 1,
  AT_MOST,
  GREATER,
  AT_LEAST,
  EQUAL,
  UNEQUAL
}; // after Lua's operations

typedef struct {
  const double *items;
  size_t stride; // 0 repeats one number
} operand;

static operand check_operand(lua_State *L, int arg, double *number, size_t *n) {
  *number = lua_tonumber(L, arg);
  if (lua_type(L, arg) == LUA_TNUMBER) return (operand){number, 0};
  if (!lua_istable(L, arg) && ps_lua_test_array(L, arg, n) == NULL)
    ps_lua_refuse(L, arg, "array", "operand", "a number, a sequence or an array");
  return (operand){ps_lua_check_numbers(L, arg, "array", "operand", n), 1};
}

// As Lua does it for floats.
static inline double combine(int operation, double a, double b) {
  switch (operation) {
  case LUA_OPADD: return a + b;
  case LUA_OPSUB: return a - b;
  case LUA_OPMUL: return a * b;
  case LUA_OPDIV: return a / b;
  case LUA_OPIDIV: return floor(a / b);
  case LUA_OPPOW: return b == 2 ? a * a : pow(a, b);
  case LUA_OPUNM: return -a;
  case LESS: return a < b;
  case AT_MOST: return a <= b;
  case GREATER: return a > b;
  case AT_LEAST: return a >= b;
  case EQUAL: return a == b;
  case UNEQUAL: return a != b;
  default: a = fmod(a, b); return (a > 0 && b < 0) || (a < 0 && b > 0) ? a + b : a;
  }
}

PS_INLINE int combine_items(lua_State *L, int operation) {
  double numbers[2];
  size_t left_count = 0, right_count = 0;
  operand left = check_operand(L, 1, &numbers[0], &left_count);
  operand right = check_operand(L, 2, &numbers[1], &right_count);
  if (left.stride == right.stride) ps_lua_check_lengths(L, left_count, right_count);
  size_t n = left.stride != 0 ? left_count : right_count;
  double *result = ps_lua_new_unset_array(L, n);
  for (size_t from = 0; from < n; from += PS_POLLED_ITEMS) {
    if (from > 0) ps_lua_breathe(L, from - 1);
    for (size_t i = from, to = ps_smaller(n, from + PS_POLLED_ITEMS); i < to; i++)
      result[i] = combine(operation, left.items[i * left.stride], right.items[i * right.stride]);
  }
  return 1;
}

// A traced unknown on the right takes the operation over, as it would on the left.
PS_INLINE int operate(lua_State *L, int operation, const char *event) {
  lua_settop(L, 2);
  bool traced = lua_type(L, 2) == LUA_TUSERDATA && luaL_getmetafield(L, 2, "__apply") != LUA_TNIL;
  if (!traced || luaL_getmetafield(L, 2, event) == LUA_TNIL) return combine_items(L, operation);
  lua_pushvalue(L, 1);
  lua_pushvalue(L, 2);
  lua_call(L, 2, 1);
  return 1;
}

PS_INLINE int compare(lua_State *L, int relation, const char *method) {
  size_t n;
  ps_lua_check_self(L, method, &n);
  lua_settop(L, 2);
  return combine_items(L, relation);
}

static int add(lua_State *L) { return operate(L, LUA_OPADD, "__add"); }
static int subtract(lua_State *L) { return operate(L, LUA_OPSUB, "__sub"); }
static int multiply(lua_State *L) { return operate(L, LUA_OPMUL, "__mul"); }
static int divide(lua_State *L) { return operate(L, LUA_OPDIV, "__div"); }
static int floor_divide(lua_State *L) { return operate(L, LUA_OPIDIV, "__idiv"); }
static int modulo(lua_State *L) { return operate(L, LUA_OPMOD, "__mod"); }
static int power(lua_State *L) { return operate(L, LUA_OPPOW, "__pow"); }
static int negate(lua_State *L) { return operate(L, LUA_OPUNM, "__unm"); }
static int less(lua_State *L) { return compare(L, LESS, "lt"); }
static int at_most(lua_State *L) { return compare(L, AT_MOST, "le"); }
static int greater(lua_State *L) { return compare(L, GREATER, "gt"); }
static int at_least(lua_State *L) { return compare(L, AT_LEAST, "ge"); }
static int equal(lua_State *L) { return compare(L, EQUAL, "eq"); }
static int unequal(lua_State *L) { return compare(L, UNEQUAL, "ne"); }

void ps_lua_set_array_operators(lua_State *L) {
  static const luaL_Reg operators[] = {
      {"__add", add},    {"__sub", subtract},      {"__mul", multiply},
      {"__div", divide}, {"__idiv", floor_divide}, {"__mod", modulo},
      {"__pow", power},  {"__unm", negate},        {0}};
  luaL_setfuncs(L, operators, 0);
}

void ps_lua_set_array_comparisons(lua_State *L) {
  static const luaL_Reg methods[] = {{"lt", less},
                                     {"le", at_most},
                                     {"gt", greater},
                                     {"ge", at_least},
                                     {"eq", equal},
                                     {"ne", unequal},
                                     {0}};
  luaL_setfuncs(L, methods, 0);
}
