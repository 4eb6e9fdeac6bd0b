#include "lua/solve/tape.h"

#include <string.h>

#include "expr/function.h"
#include "lua/array/array.h"
#include "lua/functions/discrete_function.h"
#include "lua/module.h"
#include "solve/problem.h"

ps_lua_tape *ps_lua_check_tape(lua_State *L, int index) {
  ps_lua_tape *self = luaL_checkudata(L, index, PS_TAPE);
  if (self->tape == NULL)
    luaL_error(L, "a traced unknown was kept and used after its function had returned");
  return self;
}

// The refusal stands even if the script catches the error.
static int refuse(lua_State *L, ps_lua_tape *self, const char *reason) {
  if (self->refusal == NULL) self->refusal = reason;
  return luaL_error(L, "%s", reason);
}

static void check_built(lua_State *L, ps_lua_tape *self, ps_status status) {
  self->over_limit |= status == PS_OUT_OF_RANGE;
  if (status == PS_NO_MEMORY) self->refusal = "there is not enough memory";
  if (status == PS_OUT_OF_RANGE)
    luaL_error(L, "the equations pass the limit of %d operations", PS_MAX_NODES);
  ps_lua_check(L, status);
}

typedef struct {
  int index;
  bool is_condition; // even if it has been folded to a constant
} lua_node;

static lua_node *push_node(lua_State *L, int tape_index, int index) {
  ((ps_lua_tape *)lua_touserdata(L, tape_index))->unexplained = false;
  lua_node *node = lua_newuserdatauv(L, sizeof *node, 1);
  *node = (lua_node){index, false};
  luaL_setmetatable(L, PS_NODE);
  lua_pushvalue(L, tape_index);
  lua_setiuservalue(L, -2, 1);
  return node;
}

void ps_lua_push_node(lua_State *L, int tape_index, int node) { push_node(L, tape_index, node); }

bool ps_lua_is_condition(lua_State *L, int index) {
  const lua_node *node = luaL_testudata(L, index, PS_NODE);
  return node != NULL && node->is_condition;
}

// The array's place among those that the tape reads, from 0. The list also maps each to its place.
static int place_of_array(lua_State *L, int tape_index, int index) {
  if (lua_getiuservalue(L, tape_index, PS_TAPE_ARRAYS) != LUA_TTABLE) {
    lua_pop(L, 1);
    lua_newtable(L);
    lua_pushvalue(L, -1);
    lua_setiuservalue(L, tape_index, PS_TAPE_ARRAYS);
  }
  lua_pushvalue(L, index);
  bool is_new = lua_rawget(L, -2) == LUA_TNIL;
  lua_Integer place = is_new ? (lua_Integer)lua_rawlen(L, -2) : lua_tointeger(L, -1);
  if (is_new) {
    lua_pushvalue(L, index);
    lua_rawseti(L, -3, place + 1);
    lua_pushvalue(L, index);
    lua_pushinteger(L, place);
    lua_rawset(L, -4);
  }
  lua_pop(L, 2);
  return (int)place;
}

// The node for a number, an array, or a node of this same tape.
static int operand(lua_State *L, int tape_index, int index) {
  ps_lua_tape *self = ps_lua_check_tape(L, tape_index);
  int node = 0;
  if (lua_isinteger(L, index)) {
    check_built(L, self, ps_tape_integer(self->tape, lua_tointeger(L, index), &node));
  } else if (lua_type(L, index) == LUA_TNUMBER) {
    if (!isfinite(lua_tonumber(L, index))) refuse(L, self, "it uses an infinity or a NaN");
    check_built(L, self, ps_tape_float(self->tape, lua_tonumber(L, index), &node));
  } else if (ps_lua_test_array(L, index, &(size_t){0}) != NULL) {
    check_built(L, self, ps_tape_datum(self->tape, place_of_array(L, tape_index, index), &node));
  } else {
    const lua_node *other = luaL_testudata(L, index, PS_NODE);
    if (other == NULL)
      return refuse(L, self, "it combines an unknown with something that is no number");
    lua_getiuservalue(L, index, 1);
    if (ps_lua_check_tape(L, -1) != self) refuse(L, self, "it mixes the unknowns of two problems");
    lua_pop(L, 1);
    node = other->index;
  }
  return node;
}

// Leaves the operands from `first` to `last`, and above them the tape of the first that is a node.
static ps_lua_tape *tape_among(lua_State *L, int first, int last) {
  lua_settop(L, last);
  while (first < last && luaL_testudata(L, first, PS_NODE) == NULL) first++;
  luaL_checkudata(L, first, PS_NODE);
  lua_getiuservalue(L, first, 1);
  return ps_lua_check_tape(L, last + 1);
}

static ps_lua_tape *tape_of_operands(lua_State *L) { return tape_among(L, 1, 2); }

static int push_built(lua_State *L, int tape_index, ps_status status, const int *node) {
  check_built(L, lua_touserdata(L, tape_index), status);
  ps_lua_push_node(L, tape_index, *node);
  return 1;
}

static int binary(lua_State *L) {
  ps_lua_tape *self = tape_of_operands(L);
  ps_op op = (ps_op)lua_tointeger(L, lua_upvalueindex(1));
  int a = operand(L, 3, 1), b = operand(L, 3, 2), node = 0;
  return push_built(L, 3, ps_tape_binary(self->tape, op, a, b, &node), &node);
}

static int negate(lua_State *L) {
  ps_lua_tape *self = tape_of_operands(L);
  int a = operand(L, 3, 1), node = 0;
  return push_built(L, 3, ps_tape_negate(self->tape, a, &node), &node);
}

static int call_on(lua_State *L, ps_lua_tape *self, int function, const int *operands) {
  int node = 0;
  check_built(L, self, ps_tape_call(self->tape, function, operands, &node));
  return node;
}

// With the operands from 2 up to the tape.
static int every_pair(lua_State *L, int tape_index, int function) {
  ps_lua_tape *self = lua_touserdata(L, tape_index);
  int all = -1;
  for (int i = 2; i < tape_index; i++) {
    for (int j = i + 1, a = operand(L, tape_index, i); j < tape_index; j++) {
      int pair = call_on(L, self, function, (int[]){a, operand(L, tape_index, j)});
      all = all < 0 ? pair : call_on(L, self, PS_FN_and, (int[]){all, pair});
    }
  }
  return all;
}

static int call_node(lua_State *L, int tape_index, int function) {
  const ps_function *record = ps_function_at(function);
  if (record->variadic == PS_EVERY_PAIR) return every_pair(L, tape_index, function);
  ps_lua_tape *self = lua_touserdata(L, tape_index);
  int arity = ps_arity(record), operands[PS_MAX_OPERANDS] = {0};
  for (int k = 0; k < arity; k++) operands[k] = operand(L, tape_index, k + 2);
  int node = call_on(L, self, function, operands);
  for (int i = arity + 2; i < tape_index; i++)
    node = call_on(L, self, function, (int[]){node, operand(L, tape_index, i)});
  return node;
}

// core.apply(name, ...), where some argument is a node.
static int apply(lua_State *L) {
  int function = ps_function_named(luaL_checkstring(L, 1));
  luaL_argcheck(L, function >= 0, 1, "no such function");
  const ps_function *record = ps_function_at(function);
  int arity = ps_arity(record), last = lua_gettop(L);
  if (last == arity && record->parameters[arity - 1].preset != 0)
    lua_pushinteger(L, record->parameters[arity - 1].preset);
  if (last <= arity || record->variadic == PS_NO_MORE) last = arity + 1;
  ps_lua_tape *self = tape_among(L, 2, last);
  if (record->definition == NULL) {
    push_node(L, last + 1, call_node(L, last + 1, function))->is_condition =
        record->values == PS_TRUTH_VALUES;
    return 1;
  }
  self->unexplained = false;
  lua_insert(L, 1);
  lua_getiuservalue(L, 1, PS_TAPE_EXPANDER);
  lua_insert(L, 1);
  lua_call(L, arity + 2, 1);
  return 1;
}

// An operator that is a call.
static int apply_operator(lua_State *L) {
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_insert(L, 1);
  return apply(L);
}

static int compare(lua_State *L) {
  return refuse(L, tape_of_operands(L), "it compares an unknown");
}

static int unsupported(lua_State *L) {
  return refuse(L, tape_of_operands(L),
                "it uses an unknown with an operator other than + - * / // % ^");
}

// A condition has the residual 0 or 1, as in a call back. Asserted too, it also prunes.
void ps_lua_require(lua_State *L, int tape_index, int index) {
  ps_lua_tape *self = lua_touserdata(L, tape_index);
  if (lua_isboolean(L, index)) {
    lua_pushinteger(L, !lua_toboolean(L, index));
    lua_replace(L, index);
  }
  int node = operand(L, tape_index, index);
  if (ps_lua_is_condition(L, index)) {
    check_built(L, self, ps_tape_assert(self->tape, node));
    node = call_on(L, self, PS_FN_not, &node);
  }
  check_built(L, self, ps_tape_require(self->tape, node, PS_EQUAL));
}

// tape:assert(condition) returns the numbers of equations and of other constraints so far.
static int assert_condition(lua_State *L) {
  ps_lua_tape *self = ps_lua_check_tape(L, 1);
  check_built(L, self, ps_tape_assert(self->tape, operand(L, 1, 2)));
  lua_pushinteger(L, self->tape->equation_count);
  lua_pushinteger(L, self->tape->constraint_count - self->tape->equation_count);
  return 2;
}

// tape:number(value)
static int number(lua_State *L) {
  ps_lua_push_node(L, 1, operand(L, 1, 2));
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
  return push_built(L, 1, status, &node);
}

static int pi(lua_State *L) {
  int node = 0;
  return push_built(L, 1, ps_tape_pi(ps_lua_check_tape(L, 1)->tape, &node), &node);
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

// Whether a value is a number or a node. A traced function may ask this, where type() would tell.
static int is_real(lua_State *L) {
  lua_pushboolean(L, lua_type(L, 1) == LUA_TNUMBER || luaL_testudata(L, 1, PS_NODE) != NULL);
  return 1;
}

static int is_domain_error(lua_State *L) {
  lua_settop(L, 1);
  lua_pushboolean(L, ps_lua_is_domain_error(L));
  return 1;
}

static void define_nodes(lua_State *L) {
  static const char *const arithmetic[] = {"__add", "__sub", "__mul", "__div", "__pow"};
  static const char *const others[] = {"__band", "__bor",  "__bxor",  "__shl",
                                       "__shr",  "__bnot", "__concat"};
  static const luaL_Reg methods[] = {{"__unm", negate}, {"__apply", apply}, {"__eq", compare},
                                     {"__lt", compare}, {"__le", compare},  {0}};
  luaL_newmetatable(L, PS_NODE);
  luaL_setfuncs(L, methods, 0);
  for (int op = PS_ADD; op <= PS_POWER; op++) {
    lua_pushinteger(L, op);
    lua_pushcclosure(L, binary, 1);
    lua_setfield(L, -2, arithmetic[op - PS_ADD]);
  }
  static const char *const calls[][2] = {{"__mod", "mod"}, {"__idiv", "floor_divide"}};
  for (size_t i = 0; i < sizeof calls / sizeof *calls; i++) {
    lua_pushstring(L, calls[i][1]);
    lua_pushcclosure(L, apply_operator, 1);
    lua_setfield(L, -2, calls[i][0]);
  }
  for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
    lua_pushcfunction(L, unsupported);
    lua_setfield(L, -2, others[i]);
  }
  lua_pop(L, 1);
}

void ps_lua_open_tape(lua_State *L) {
  static const luaL_Reg methods[] = {{"unknown", unknown},
                                     {"decimal", decimal},
                                     {"pi", pi},
                                     {"number", number},
                                     {"assert", assert_condition},
                                     {"arrays", arrays},
                                     {"trace", ps_lua_trace},
                                     {"__gc", give_up},
                                     {"__close", give_up},
                                     {0}};
  static const luaL_Reg functions[] = {{"new_tape", new_tape},
                                       {"apply", apply},

                                       {"is_real", is_real},
                                       {"is_domain_error", is_domain_error},
                                       {0}};
  luaL_newmetatable(L, PS_TAPE);
  luaL_setfuncs(L, methods, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  lua_pop(L, 1);
  define_nodes(L);
  luaL_setfuncs(L, functions, 0);
}
