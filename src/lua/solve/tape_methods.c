// The methods by which Lua fills a tape.
#include <string.h>

#include "lua/array/array.h"
#include "lua/functions/discrete_function.h"
#include "lua/module.h"
#include "lua/solve/tape.h"
#include "lua/solve/trace.h"
#include "solve/problem.h"

// tape:assert(condition [, reals]) returns the numbers of equations and of other constraints so
// far. `reals` is an array of the ends of ps_tape_assert's ranges.
static int assert_condition(lua_State *L) {
  ps_lua_tape *self = ps_lua_check_tape(L, 1);
  size_t count = 0;
  const ps_interval *reals = (const ps_interval *)ps_lua_test_array(L, 3, &count);
  luaL_argcheck(L, reals == NULL || count == 2 * (size_t)self->tape->unknown_count, 3,
                "wrong length");
  ps_lua_check_built(L, self, ps_tape_assert(self->tape, ps_lua_operand(L, 1, 2), reals));
  lua_pushinteger(L, self->tape->equation_count);
  lua_pushinteger(L, self->tape->constraint_count - self->tape->equation_count);
  return 2;
}

// tape:never_defined() gives the names of a function and a parameter whose constant it cannot take.
static int never_defined(lua_State *L) {
  const ps_lua_tape *self = ps_lua_check_tape(L, 1);
  if (self->never_defined == NULL) return 0;
  lua_pushstring(L, self->never_defined->name);
  lua_pushstring(L, self->never_defined->parameters[self->faulty_parameter].name);
  return 2;
}

// tape:number(value)
static int number(lua_State *L) {
  ps_lua_push_node(L, 1, ps_lua_operand(L, 1, 2));
  return 1;
}

// tape:arrays() lists the arrays that it reads, if any.
static int arrays(lua_State *L) {
  ps_lua_check_tape(L, 1);
  lua_getiuservalue(L, 1, PS_TAPE_ARRAYS);
  return 1;
}

// tape:unknown(i)
static int unknown(lua_State *L) {
  lua_Integer i = luaL_checkinteger(L, 2);
  luaL_argcheck(L, 1 <= i && i <= ps_lua_check_tape(L, 1)->tape->unknown_count, 2, "out of range");
  ps_lua_push_node(L, 1, (int)i - 1);
  return 1;
}

// tape:decimal(digits, exponent) gives nothing for a number that is too long.
static int decimal(lua_State *L) {
  const char *digits = luaL_checkstring(L, 2);
  lua_Integer exponent = luaL_checkinteger(L, 3);
  luaL_argcheck(L, digits[strspn(digits, "0123456789")] == 0, 2, "digits expected");
  if (exponent < -PS_MAX_BITS || exponent > PS_MAX_BITS) return 0;
  ps_tape *tape = ps_lua_check_tape(L, 1)->tape;
  int node = 0;
  ps_status status = ps_tape_decimal(tape, digits, (int)exponent, &node);
  if (status == PS_OUT_OF_RANGE && tape->node_count < PS_MAX_NODES) return 0;
  return ps_lua_push_built(L, 1, status, &node);
}

static int pi(lua_State *L) {
  int node = 0;
  return ps_lua_push_built(L, 1, ps_tape_pi(ps_lua_check_tape(L, 1)->tape, &node), &node);
}

static int give_up(lua_State *L) {
  ps_lua_tape *self = luaL_checkudata(L, 1, PS_TAPE);
  if (self->tape != NULL) ps_tape_free(self->tape);
  self->tape = NULL;
  return 0;
}

// core.new_tape(unknown_count, expand), where expand(tape, name, ...) records a composite.
static int new_tape(lua_State *L) {
  lua_Integer count = luaL_checkinteger(L, 1);
  luaL_argcheck(L, 1 <= count && count <= PS_MAX_UNKNOWNS, 1, "out of range");
  ps_lua_tape *self = lua_newuserdatauv(L, sizeof *self, PS_TAPE_SLOTS);
  *self = (ps_lua_tape){0};
  lua_pushvalue(L, 2);
  lua_setiuservalue(L, -2, PS_TAPE_EXPANDER);
  luaL_setmetatable(L, PS_TAPE);
  self->tape = ps_tape_new((int)count);
  if (self->tape == NULL) ps_lua_check(L, PS_NO_MEMORY);
  return 1;
}

static int is_domain_error(lua_State *L) {
  lua_settop(L, 1);
  lua_pushboolean(L, ps_lua_is_domain_error(L));
  return 1;
}

void ps_lua_open_tape(lua_State *L) {
  static const luaL_Reg methods[] = {{"unknown", unknown},
                                     {"decimal", decimal},
                                     {"pi", pi},
                                     {"number", number},
                                     {"assert", assert_condition},
                                     {"arrays", arrays},
                                     {"never_defined", never_defined},
                                     {"trace", ps_lua_trace},
                                     {"__gc", give_up},
                                     {"__close", give_up},
                                     {0}};
  static const luaL_Reg functions[] = {
      {"new_tape", new_tape}, {"is_domain_error", is_domain_error}, {0}};
  luaL_newmetatable(L, PS_TAPE);
  luaL_setfuncs(L, methods, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  lua_pop(L, 1);
  ps_lua_open_nodes(L);
  luaL_setfuncs(L, functions, 0);
}
