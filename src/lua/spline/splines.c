// The functions of a spline, as closures over it: the module's own, and the methods of objects.
#include "base/cpu.h"
#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/functions/real_function.h"
#include "lua/module.h"
#include "lua/spline/parts.h"
#include "lua/state.h"
#include "special/li.h"
#include "spline/batch.h"
#include "spline/newton.h"

// Upvalue 1 of each closure.
typedef struct {
  ps_lua_state *state;
  ps_spline spline;
  bool standard; // whether it is the exact parabolic spline, which the tape knows
  int first_arg; // 2 in a method
} binding;

static const char *const names[] = {
    [PS_SPLINE_P] = "p",       [PS_SPLINE_DP] = "dp",     [PS_SPLINE_SIN] = "sin_p",
    [PS_SPLINE_COS] = "cos_p", [PS_SPLINE_TAN] = "tan_p", [PS_SPLINE_EXP_NEG] = "exp_neg_p",
    [PS_SPLINE_LOG] = "log_p", [PS_SPLINE_PINV] = "pinv", [PS_SPLINE_DPINV] = "dpinv"};

static void check_colon(lua_State *L, const binding *b, const char *name) {
  if (b->first_arg == 2 && (!lua_istable(L, 1) || lua_isnone(L, 2)))
    luaL_error(L, "ps.%s: a spline's method takes a colon and an argument, as in s:%s(x)", name,
               name);
}

static void map_batch(lua_State *L, const ps_lua_mapping *self, const double *in, double *out,
                      size_t n) {
  const binding *b = lua_touserdata(L, lua_upvalueindex(1));
  ps_lua_loan loan;
  ps_status status = ps_batch_run(self->context, ps_lua_borrow(L, b->state, &loan), in, out, n);
  ps_lua_give_back(L, &loan, status);
}

static int evaluate_many(lua_State *L, const binding *b, ps_spline_function f) {
  check_colon(L, b, names[f]);
  ps_batch batch = {&b->spline, f, b->state->avx2, b->state->threads};
  ps_lua_mapping mapping = {names[f], ps_is_inverse(f) ? "y" : "x", b->standard, map_batch, &batch};
  return ps_lua_map(L, b->first_arg, b->first_arg + 1, &mapping);
}

static double evaluate_by_cursor(lua_State *L, const binding *b, ps_spline_function f, double x) {
  ps_lua_loan loan;
  double value = ps_spline_value(&b->spline, ps_lua_borrow(L, b->state, &loan), f, x);
  ps_lua_give_back(L, &loan, PS_OK);
  return value;
}

PS_INLINE int evaluate(lua_State *L, ps_spline_function f) {
  const binding *b = lua_touserdata(L, lua_upvalueindex(1));
  if (lua_type(L, b->first_arg) != LUA_TNUMBER) return evaluate_many(L, b, f);
  double x = lua_tonumber(L, b->first_arg);
  const ps_table *table = &b->state->cursor.table;
  bool quick = ps_table_answers(table, f, x) && !b->spline.cubic &&
               x < (ps_is_inverse(f) ? b->spline.last.prime : b->spline.last.index);
  lua_pushnumber(L, quick ? ps_from_table(table, f, x) : evaluate_by_cursor(L, b, f, x));
  return 1;
}

static int p(lua_State *L) { return evaluate(L, PS_SPLINE_P); }
static int dp(lua_State *L) { return evaluate(L, PS_SPLINE_DP); }
static int sin_p(lua_State *L) { return evaluate(L, PS_SPLINE_SIN); }
static int cos_p(lua_State *L) { return evaluate(L, PS_SPLINE_COS); }
static int tan_p(lua_State *L) { return evaluate(L, PS_SPLINE_TAN); }
static int exp_neg_p(lua_State *L) { return evaluate(L, PS_SPLINE_EXP_NEG); }
static int log_p(lua_State *L) { return evaluate(L, PS_SPLINE_LOG); }
static int pinv(lua_State *L) { return evaluate(L, PS_SPLINE_PINV); }
static int dpinv(lua_State *L) { return evaluate(L, PS_SPLINE_DPINV); }

#if PS_X86 // the same, where counting bits takes one instruction
PS_AVX2 static int quick_pinv(lua_State *L) { return evaluate(L, PS_SPLINE_PINV); }
#else
#define quick_pinv pinv
#endif

static double over_log(double y) { return y / log(y); }

// Upvalue 2 checks the table of options, and returns start and eps0.
static ps_inversion_options check_newton_options(lua_State *L, int arg) {
  static const char *const starts[] = {"li", "R", "x/log", NULL};
  double (*const guesses[])(double) = {ps_li, ps_R, over_log};
  ps_inversion_options options = {NULL, NAN, 0};
  if (lua_isnoneornil(L, arg)) return options;
  lua_pushvalue(L, lua_upvalueindex(2));
  lua_pushvalue(L, arg);
  lua_call(L, 1, 2);
  if (lua_type(L, -2) == LUA_TSTRING)
    options.guess = guesses[luaL_checkoption(L, -2, NULL, starts)];
  if (lua_type(L, -2) == LUA_TNUMBER) options.start = lua_tonumber(L, -2);
  options.eps0 = lua_tonumber(L, -1);
  lua_pop(L, 2);
  return options;
}

static void map_newton(lua_State *L, const ps_lua_mapping *self, const double *in, double *out,
                       size_t n) {
  const binding *b = lua_touserdata(L, lua_upvalueindex(1));
  ps_lua_loan loan;
  ps_cursor *cursor = ps_lua_borrow(L, b->state, &loan);
  ps_lua_give_back(L, &loan, ps_invert_all(&b->spline, cursor, self->context, in, out, n));
}

static int pinv_newton(lua_State *L) {
  const binding *b = lua_touserdata(L, lua_upvalueindex(1));
  int arg = b->first_arg;
  size_t n;
  if (lua_type(L, arg) != LUA_TNUMBER) {
    check_colon(L, b, "pinv_newton");
    bool only_out = ps_lua_test_array(L, arg + 1, &n) != NULL;
    if (only_out) lua_pushnil(L), lua_insert(L, arg + 1);
    ps_inversion_options options = check_newton_options(L, arg + 1);
    ps_lua_mapping mapping = {"pinv_newton", "y", false, map_newton, &options};
    return ps_lua_map(L, arg, arg + 2, &mapping);
  }
  ps_inversion_options options = check_newton_options(L, arg + 1);
  ps_lua_loan loan;
  ps_inversion found =
      ps_invert(&b->spline, ps_lua_borrow(L, b->state, &loan), &options, lua_tonumber(L, arg));
  ps_lua_give_back(L, &loan, PS_OK);
  lua_pushnumber(L, found.x);
  lua_createtable(L, 0, 3);
  lua_pushinteger(L, found.iterations);
  lua_setfield(L, -2, "iterations");
  lua_pushnumber(L, found.residual);
  lua_setfield(L, -2, "residual");
  lua_pushboolean(L, found.converged);
  lua_setfield(L, -2, "converged");
  return 2;
}

// spline_functions(check_options, as_methods, cubic [, count, last_prime]) returns a table of them.
static int spline_functions(lua_State *L) {
  const luaL_Reg functions[] = {{"p", p},
                                {"dp", dp},
                                {"sin_p", sin_p},
                                {"cos_p", cos_p},
                                {"tan_p", tan_p},
                                {"exp_neg_p", exp_neg_p},
                                {"log_p", log_p},
                                {"pinv", ps_lua_avx2(L) ? quick_pinv : pinv},
                                {"dpinv", dpinv},
                                {"pinv_newton", pinv_newton},
                                {0}};
  luaL_checktype(L, 1, LUA_TFUNCTION);
  bool cubic = lua_toboolean(L, 3), fixed = !lua_isnoneornil(L, 4);
  binding made = {ps_lua_get_state(L), ps_exact_spline(cubic), !cubic && !fixed,
                  1 + lua_toboolean(L, 2)};
  if (fixed)
    made.spline =
        ps_fixed_spline(cubic, ps_lua_check_integer(L, 4, "spline", "count", 3, PS_INDEX_LIMIT),
                        ps_lua_check_integer(L, 5, "spline", "prime", 5, PS_PRIME_LIMIT));
  luaL_newlibtable(L, functions);
  *(binding *)lua_newuserdatauv(L, sizeof made, 0) = made;
  lua_pushvalue(L, 1);
  luaL_setfuncs(L, functions, 2);
  return 1;
}

void ps_lua_open_spline(lua_State *L) {
  ps_lua_open_array(L);
  ps_lua_open_settings(L);
  lua_pushcfunction(L, spline_functions);
  lua_setfield(L, -2, "spline_functions");
  lua_pushinteger(L, PS_INDEX_LIMIT);
  lua_setfield(L, -2, "index_limit");
}
