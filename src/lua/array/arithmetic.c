// Element-wise operators between an array and an array, a sequence or a number.
#include "lua/array/arithmetic.h"

#include <math.h>

#include "lua/arguments.h"
#include "lua/array/array.h"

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
  default: a = fmod(a, b); return (a > 0 && b < 0) || (a < 0 && b > 0) ? a + b : a;
  }
}

static inline __attribute__((always_inline)) int operate(lua_State *L, int operation) {
  double numbers[2];
  size_t left_count = 0, right_count = 0;
  operand left = check_operand(L, 1, &numbers[0], &left_count);
  operand right = check_operand(L, 2, &numbers[1], &right_count);
  if (left.stride == right.stride && left_count != right_count)
    luaL_error(L, "ps.array: the operands' lengths differ: %I and %I", (lua_Integer)left_count,
               (lua_Integer)right_count);
  size_t n = left.stride != 0 ? left_count : right_count;
  double *result = ps_lua_new_unset_array(L, n);
  for (size_t i = 0; i < n; ps_lua_breathe(L, i++))
    result[i] = combine(operation, left.items[i * left.stride], right.items[i * right.stride]);
  return 1;
}

static int add(lua_State *L) { return operate(L, LUA_OPADD); }
static int subtract(lua_State *L) { return operate(L, LUA_OPSUB); }
static int multiply(lua_State *L) { return operate(L, LUA_OPMUL); }
static int divide(lua_State *L) { return operate(L, LUA_OPDIV); }
static int floor_divide(lua_State *L) { return operate(L, LUA_OPIDIV); }
static int modulo(lua_State *L) { return operate(L, LUA_OPMOD); }
static int power(lua_State *L) { return operate(L, LUA_OPPOW); }
static int negate(lua_State *L) { return operate(L, LUA_OPUNM); }

void ps_lua_set_array_operators(lua_State *L) {
  static const luaL_Reg operators[] = {
      {"__add", add},    {"__sub", subtract},      {"__mul", multiply},
      {"__div", divide}, {"__idiv", floor_divide}, {"__mod", modulo},
      {"__pow", power},  {"__unm", negate},        {0}};
  luaL_setfuncs(L, operators, 0);
}
