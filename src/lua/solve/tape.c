#include "lua/solve/tape.h"

#include "expr/operation.h"
#include "lua/array/array.h"
#include "lua/state.h"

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

void ps_lua_check_built(lua_State *L, ps_lua_tape *self, ps_status status) {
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

int ps_lua_operand(lua_State *L, int tape_index, int index) {
  ps_lua_tape *self = ps_lua_check_tape(L, tape_index);
  int node = 0;
  if (lua_isinteger(L, index)) {
    ps_lua_check_built(L, self, ps_tape_integer(self->tape, lua_tointeger(L, index), &node));
  } else if (lua_type(L, index) == LUA_TNUMBER) {
    if (!isfinite(lua_tonumber(L, index))) refuse(L, self, "it uses an infinity or a NaN");
    ps_lua_check_built(L, self, ps_tape_float(self->tape, lua_tonumber(L, index), &node));
  } else if (ps_lua_test_array(L, index, &(size_t){0}) != NULL) {
    ps_lua_check_built(L, self,
                       ps_tape_datum(self->tape, place_of_array(L, tape_index, index), &node));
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

int ps_lua_push_built(lua_State *L, int tape_index, ps_status status, const int *node) {
  ps_lua_check_built(L, lua_touserdata(L, tape_index), status);
  ps_lua_push_node(L, tape_index, *node);
  return 1;
}

static int binary(lua_State *L) {
  ps_lua_tape *self = tape_of_operands(L);
  ps_op op = (ps_op)lua_tointeger(L, lua_upvalueindex(1));
  int a = ps_lua_operand(L, 3, 1), b = ps_lua_operand(L, 3, 2), node = 0;
  return ps_lua_push_built(L, 3, ps_tape_binary(self->tape, op, a, b, &node), &node);
}

static int negate(lua_State *L) {
  ps_lua_tape *self = tape_of_operands(L);
  int a = ps_lua_operand(L, 3, 1), node = 0;
  return ps_lua_push_built(L, 3, ps_tape_negate(self->tape, a, &node), &node);
}

static int call_on(lua_State *L, ps_lua_tape *self, int function, const int *operands) {
  const ps_function *record = ps_function_at(function);
  bool is_constant = true;
  for (int k = 0; k < ps_arity(record); k++) {
    ps_node argument = self->tape->nodes[operands[k]];
    is_constant &= argument.op == PS_CONSTANT;
    if (argument.op == PS_CONSTANT && record->values != PS_TRUTH_VALUES &&
        ps_is_outside(record->parameters[k].domain, self->tape->constants[argument.a].number))
      self->never_defined = record, self->faulty_parameter = k;
  }
  int node = 0;
  ps_lua_loan loan;
  ps_cursor *cursor = is_constant ? ps_lua_borrow(L, ps_lua_get_state(L), &loan) : NULL;
  ps_status status = ps_tape_call_thoroughly(self->tape, function, operands, cursor, &node);
  if (is_constant) ps_lua_give_back(L, &loan, PS_OK);
  ps_lua_check_built(L, self, status);
  return node;
}

// With the operands from 2 up to the tape.
static int every_pair(lua_State *L, int tape_index, int function) {
  ps_lua_tape *self = lua_touserdata(L, tape_index);
  int all = -1;
  for (int i = 2; i < tape_index; i++) {
    for (int j = i + 1, a = ps_lua_operand(L, tape_index, i); j < tape_index; j++) {
      int pair =
          call_on(L, self, function, (int[PS_MAX_OPERANDS]){a, ps_lua_operand(L, tape_index, j)});
      all = all < 0 ? pair : call_on(L, self, PS_FN_and, (int[PS_MAX_OPERANDS]){all, pair});
    }
  }
  return all;
}

static int call_node(lua_State *L, int tape_index, int function) {
  const ps_function *record = ps_function_at(function);
  if (record->variadic == PS_EVERY_PAIR) return every_pair(L, tape_index, function);
  ps_lua_tape *self = lua_touserdata(L, tape_index);
  int arity = ps_arity(record), operands[PS_MAX_OPERANDS] = {0};
  for (int k = 0; k < arity; k++) operands[k] = ps_lua_operand(L, tape_index, k + 2);
  int node = call_on(L, self, function, operands);
  for (int i = arity + 2; i < tape_index; i++)
    node =
        call_on(L, self, function, (int[PS_MAX_OPERANDS]){node, ps_lua_operand(L, tape_index, i)});
  return node;
}

// core.apply(name, ...), where some argument is a node.
static int apply(lua_State *L) {
  int function = ps_function_named(luaL_checkstring(L, 1));
  luaL_argcheck(L, function >= 0, 1, "no such function");
  const ps_function *record = ps_function_at(function);
  int arity = ps_arity(record), last = lua_gettop(L);
  if (last == arity && record->preset != 0) lua_pushinteger(L, record->preset);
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
  int node = ps_lua_operand(L, tape_index, index);
  if (ps_lua_is_condition(L, index)) {
    ps_lua_check_built(L, self, ps_tape_assert(self->tape, node, NULL));
    node = call_on(L, self, PS_FN_not, &node);
  }
  ps_lua_check_built(L, self, ps_tape_require(self->tape, node, PS_EQUAL));
}

// Whether a value is a number or a node. A traced function may ask this, where type() would tell.
static int is_real(lua_State *L) {
  lua_pushboolean(L, lua_type(L, 1) == LUA_TNUMBER || luaL_testudata(L, 1, PS_NODE) != NULL);
  return 1;
}

void ps_lua_open_nodes(lua_State *L) {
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
  static const luaL_Reg functions[] = {{"apply", apply}, {"is_real", is_real}, {0}};
  luaL_setfuncs(L, functions, 0);
}
