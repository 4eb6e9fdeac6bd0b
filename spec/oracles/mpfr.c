// MPFR's numbers for Lua, with operators and some functions. `new` makes one from a number or a
// decimal string, and x:double() rounds it.
// Link: -lmpfr -lgmp
#include <lauxlib.h>
#include <mpfr.h>

enum { BITS = 1024 }; // far beyond the offsets and near misses that the tests plant

static const char NAME[] = "oracles.mpfr";

// The digits follow the header, so that Lua's collector frees both.
static mpfr_ptr push(lua_State *L) {
  mpfr_ptr x = lua_newuserdatauv(L, sizeof *x + mpfr_custom_get_size(BITS), 0);
  mpfr_custom_init_set(x, MPFR_ZERO_KIND, 0, BITS, x + 1);
  luaL_setmetatable(L, NAME);
  return x;
}

static mpfr_ptr check(lua_State *L, int index) {
  if (lua_isuserdata(L, index)) return luaL_checkudata(L, index, NAME);
  mpfr_ptr x = push(L);
  if (lua_isinteger(L, index))
    mpfr_set_si(x, lua_tointeger(L, index), MPFR_RNDN);
  else if (lua_type(L, index) == LUA_TNUMBER)
    mpfr_set_d(x, lua_tonumber(L, index), MPFR_RNDN);
  else
    luaL_argcheck(L, mpfr_set_str(x, luaL_checkstring(L, index), 10, MPFR_RNDN) == 0, index,
                  "not a number");
  return x;
}

#define UNARY(name)                                                                                \
  static int call_##name(lua_State *L) {                                                           \
    mpfr_ptr x = check(L, 1);                                                                      \
    mpfr_##name(push(L), x, MPFR_RNDN);                                                            \
    return 1;                                                                                      \
  }
#define BINARY(name)                                                                               \
  static int call_##name(lua_State *L) {                                                           \
    mpfr_ptr x = check(L, 1), y = check(L, 2);                                                     \
    mpfr_##name(push(L), x, y, MPFR_RNDN);                                                         \
    return 1;                                                                                      \
  }
#define RELATION(name)                                                                             \
  static int call_##name(lua_State *L) {                                                           \
    mpfr_ptr x = check(L, 1), y = check(L, 2);                                                     \
    lua_pushboolean(L, mpfr_##name##_p(x, y));                                                     \
    return 1;                                                                                      \
  }

// clang-format off
UNARY(set) UNARY(neg) UNARY(abs) UNARY(sqrt) UNARY(exp) UNARY(log) UNARY(sin) UNARY(cos) UNARY(tan)
UNARY(asin) UNARY(acos) UNARY(atan) UNARY(tanh) UNARY(atanh)
BINARY(add) BINARY(sub) BINARY(mul) BINARY(div) BINARY(pow) RELATION(less) RELATION(lessequal)

static int to_double(lua_State *L) {
  lua_pushnumber(L, mpfr_get_d(check(L, 1), MPFR_RNDN));
  return 1;
}
// clang-format on

int luaopen_oracles_mpfr(lua_State *L);
int luaopen_oracles_mpfr(lua_State *L) {
  static const luaL_Reg all[] = {
      {"new", call_set},   {"double", to_double},    {"abs", call_abs},   {"sqrt", call_sqrt},
      {"exp", call_exp},   {"log", call_log},        {"sin", call_sin},   {"cos", call_cos},
      {"tan", call_tan},   {"asin", call_asin},      {"acos", call_acos}, {"atan", call_atan},
      {"tanh", call_tanh}, {"atanh", call_atanh},    {"__unm", call_neg}, {"__add", call_add},
      {"__sub", call_sub}, {"__mul", call_mul},      {"__div", call_div}, {"__pow", call_pow},
      {"__lt", call_less}, {"__le", call_lessequal}, {NULL, NULL}};
  luaL_newmetatable(L, NAME);
  luaL_setfuncs(L, all, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  return 1;
}
