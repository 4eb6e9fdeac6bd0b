#include "lua/functions/discrete_function.h"

#include <string.h>

#include "expr/call.h"
#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/functions/real_function.h"
#include "lua/state.h"

enum { ITEMS_PER_POLL = 256 }; // factoring one can take a millisecond

typedef struct {
  double real;
  int64_t integer;
  bool is_word;    // `integer` is its value
  bool is_integer; // to Lua
} item;

typedef struct {
  const double *array; // or NULL
  bool is_sequence;
  item value; // the number itself, or the list's item at hand
} argument;

typedef struct {
  lua_State *L;
  ps_lua_state *state;
  const ps_function *function;
  argument *arguments;
  int count;
  size_t length, at;
  bool has_list, has_array;
} mapping;

static item from_integer(int64_t n) { return (item){(double)n, n, true, true}; }

static item from_real(double x) {
  bool is_word = x >= -0x1p63 && x < 0x1p63 && x == (double)(int64_t)x;
  return (item){x, is_word ? (int64_t)x : 0, is_word, false};
}

static item from_lua(lua_State *L, int index) {
  return lua_isinteger(L, index) ? from_integer(lua_tointeger(L, index))
                                 : from_real(lua_tonumber(L, index));
}

static void push_item(lua_State *L, item x) {
  if (x.is_integer) lua_pushinteger(L, x.integer);
  if (!x.is_integer) lua_pushnumber(L, x.real);
}

static ps_parameter parameter(const mapping *m, int k) {
  return m->function->parameters[m->function->variadic == PS_NO_MORE ? k : 0];
}

// Pushes an argument's name, with the index of the item at hand if it is a list.
static const char *name_of(const mapping *m, int k, bool with_index) {
  const char *name = parameter(m, k).name == NULL ? "x" : parameter(m, k).name;
  if (m->function->variadic != PS_NO_MORE) name = lua_pushfstring(m->L, "x%d", k + 1);
  with_index = with_index && (m->arguments[k].array != NULL || m->arguments[k].is_sequence);
  return lua_pushfstring(m->L, with_index ? "%s[%I]" : "%s", name, (lua_Integer)m->at + 1);
}

static void refuse_item(const mapping *m, int k, const char *wanted) {
  const char *name = name_of(m, k, true);
  item x = m->arguments[k].value;
  push_item(m->L, x.is_word ? from_integer(x.integer) : x);
  ps_lua_refuse(m->L, lua_gettop(m->L), m->function->name, name, wanted);
}

static void refuse_value(const mapping *m, const char *cause) {
  luaL_checkstack(m->L, LUA_MINSTACK, NULL);
  const char *name = name_of(m, 0, true);
  push_item(m->L, m->arguments[0].value);
  luaL_error(m->L, "ps.%s: %s, where '%s' is %s", m->function->name, cause, name,
             ps_lua_describe(m->L, lua_gettop(m->L)));
}

// Raises for an argument outside its domain, unless that only makes a condition false.
static bool are_in_domain(const mapping *m) {
  static const char *const wanted[] = {[PS_ANY_INTEGER] = "an integer",
                                       [PS_NOT_0] = "an integer other than 0",
                                       [PS_FROM_0] = "an integer of at least 0",
                                       [PS_FROM_1] = "an integer of at least 1",
                                       [PS_FROM_2] = "an integer of at least 2"};
  for (int k = 0; k < m->count; k++) {
    item x = m->arguments[k].value;
    ps_parameter_domain domain = parameter(m, k).domain;
    if (domain == PS_ANY_REAL || (x.is_word && ps_domain_holds(domain, x.real))) continue;
    if (!x.is_word && fabs(x.real) >= 0x1p63 && isfinite(x.real)) { // a rounded float, most likely
      if (m->function == &ps_function_is_integer) continue;
      refuse_item(m, k, "an integer within the limit of 64 bits");
    }
    if (m->function->values == PS_TRUTH_VALUES) return false;
    refuse_item(m, k, wanted[domain]);
  }
  return true;
}

static item on_words(const mapping *m, const ps_function *function, const item *x) {
  int64_t words[] = {x[0].integer, x[1].integer, x[2].integer}, y = 0;
  ps_lua_loan loan;
  ps_cursor *cursor = function->needs_primes ? ps_lua_borrow(m->L, m->state, &loan) : NULL;
  ps_word_result result = function->word(cursor, words, &y);
  if (cursor != NULL) ps_lua_give_back(m->L, &loan, PS_OK);
  if (result == PS_WORD_UNDEFINED) refuse_value(m, function->proviso);
  if (result == PS_WORD_TOO_LARGE)
    refuse_value(m, cursor != NULL ? "the primes pass the limit, 2^53"
                                   : "the value passes the limit of the 64-bit integers");
  if (function->values != PS_KEEPS_WHOLE || x[0].is_integer || x[1].is_integer)
    return from_integer(y);
  return from_real((double)y);
}

static item on_reals(const mapping *m, const ps_function *function, const item *x) {
  ps_lua_loan loan;
  ps_point_call call = {function->needs_primes ? ps_lua_borrow(m->L, m->state, &loan) : NULL,
                        .x = {x[0].real, x[1].real}};
  item y = from_real(ps_call_value(function, &call));
  if (call.cursor != NULL) ps_lua_give_back(m->L, &loan, PS_OK);
  if (function->values == PS_KEEPS_WHOLE)
    return y.real == x[0].real ? x[0] : y.real == x[1].real ? x[1] : y;
  if (function->values == PS_TRUTH_VALUES) return from_integer(y.real == 1);
  if (function->real == NULL && !(fabs(y.real) < 0x1p53)) {
    if (function->proviso != NULL && x[0].real < 0x1p53) refuse_value(m, function->proviso);
    refuse_item(m, 0, "a number within the limit of the primes");
  }
  return y.is_word ? from_integer(y.integer) : y;
}

static item on_items(const mapping *m, const ps_function *function, const item x[PS_MAX_OPERANDS]) {
  bool words = x[0].is_word && (x[1].is_word || ps_arity(function) < 2);
  return words ? on_words(m, function, x) : on_reals(m, function, x);
}

static item on_pair(const mapping *m, item a, int k) {
  return on_items(m, m->function, (item[PS_MAX_OPERANDS]){a, m->arguments[k].value});
}

static item evaluate(const mapping *m) {
  if (!are_in_domain(m)) return from_integer(false);
  if (m->function->variadic == PS_EVERY_PAIR) {
    for (int i = 0; i < m->count; i++)
      for (int k = i + 1; k < m->count; k++)
        if (!on_pair(m, m->arguments[i].value, k).integer) return from_integer(false);
    return from_integer(true);
  }
  item x[PS_MAX_OPERANDS] = {m->arguments[0].value};
  if (m->function->variadic == PS_FOLDED) {
    for (int k = 1; k < m->count; k++) x[0] = on_pair(m, x[0], k);
    return x[0];
  }
  for (int k = 1; k < m->count; k++) x[k] = m->arguments[k].value;
  if (m->function != &ps_function_mangoldt) return on_items(m, m->function, x);
  return from_real(log(on_words(m, &ps_function_prime_base, x).real));
}

static void read_items(mapping *m) {
  for (int k = 0; k < m->count; k++) {
    argument *list = &m->arguments[k];
    if (list->array != NULL) list->value = from_real(list->array[m->at]);
    if (!list->is_sequence) continue;
    if (lua_geti(m->L, k + 1, (lua_Integer)m->at + 1) != LUA_TNUMBER) {
      int found = lua_gettop(m->L);
      ps_lua_refuse(m->L, found, m->function->name, name_of(m, k, true), "a number");
    }
    list->value = from_lua(m->L, -1);
    lua_pop(m->L, 1);
  }
}

static void read_argument(mapping *m, int k) {
  lua_State *L = m->L;
  argument *self = &m->arguments[k];
  *self = (argument){0};
  if (lua_type(L, k + 1) == LUA_TNUMBER) {
    self->value = from_lua(L, k + 1);
    return;
  }
  size_t length = 0;
  self->array = ps_lua_test_array(L, k + 1, &length);
  self->is_sequence = lua_istable(L, k + 1);
  if (self->is_sequence) length = (size_t)luaL_len(L, k + 1);
  if ((self->array == NULL && !self->is_sequence) || length > PS_MAX_ARRAY)
    ps_lua_refuse(L, k + 1, m->function->name, name_of(m, k, false),
                  "a number, a sequence or an array");
  if (m->has_list && length != m->length)
    luaL_error(L, "ps.%s: '%s' must have the length of the lists before it, %I, not %I",
               m->function->name, name_of(m, k, false), (lua_Integer)m->length,
               (lua_Integer)length);
  m->length = length;
  m->has_list = true;
  m->has_array |= self->array != NULL;
}

// Pushes the list for the results, and returns its items if it is an array.
static double *push_output(const mapping *m) {
  lua_State *L = m->L;
  if (m->function->variadic == PS_NO_MORE && !lua_isnil(L, m->count + 1))
    return ps_lua_push_output(L, m->count + 1, m->function->name, m->length);
  if (m->has_array) return ps_lua_new_unset_array(L, m->length);
  lua_createtable(L, (int)m->length, 0);
  return NULL;
}

static int map(mapping *m) {
  lua_State *L = m->L;
  ps_watch watch = ps_lua_watch(L);
  double *out = push_output(m);
  for (; m->at < m->length; m->at++) {
    read_items(m);
    item y = evaluate(m);
    if (out == NULL) {
      push_item(L, y);
      lua_rawseti(L, -2, (lua_Integer)m->at + 1);
    } else if (y.is_integer && (y.real == 0x1p63 || (int64_t)y.real != y.integer)) {
      refuse_value(
          m,
          "the value passes the limit of an array's exact integers, 2^53 (a sequence can hold it)");
    } else {
      out[m->at] = y.real;
    }
    if (m->at % ITEMS_PER_POLL == ITEMS_PER_POLL - 1) ps_lua_check(L, ps_poll(&watch));
  }
  return 1;
}

// Leaves the arguments, and after them the array for the results or nil. Returns their number.
static int complete_arguments(lua_State *L, const ps_function *function) {
  int count = ps_arity(function);
  if (function->variadic != PS_NO_MORE && lua_gettop(L) < count)
    luaL_error(L, "ps.%s: expected two or more arguments, got %d", function->name, lua_gettop(L));
  if (function->variadic != PS_NO_MORE) count = lua_gettop(L);
  lua_settop(L, count + 1);
  int preset = function->parameters[ps_arity(function) - 1].preset;
  if (preset != 0 && lua_isnil(L, count)) {
    lua_pushinteger(L, preset);
    lua_replace(L, count);
  }
  return count;
}

int ps_lua_call_discrete(lua_State *L, const ps_function *function) {
  ps_lua_state *state = function->needs_primes ? ps_lua_get_state(L) : NULL;
  argument few[PS_MAX_OPERANDS];
  mapping m = {L, state, function, few, .count = complete_arguments(L, function)};
  for (int k = 1; k <= m.count; k++)
    if (lua_type(L, k) == LUA_TUSERDATA && ps_lua_trace_call(L, k, function->name, 1, m.count))
      return 1;
  if (m.count > PS_MAX_OPERANDS)
    m.arguments = ps_lua_scratch(L, (size_t)m.count, sizeof *m.arguments);
  for (int k = 0; k < m.count; k++) read_argument(&m, k);
  if (m.has_list) return map(&m);
  item y = evaluate(&m);
  if (function->values == PS_TRUTH_VALUES) lua_pushboolean(L, y.integer != 0);
  if (function->values != PS_TRUTH_VALUES) push_item(L, y);
  return 1;
}

static int call_upvalue(lua_State *L) {
  return ps_lua_call_discrete(L, ps_function_at((int)lua_tointeger(L, lua_upvalueindex(1))));
}

void ps_lua_push_discrete_function(lua_State *L, const ps_function *function) {
  lua_pushinteger(L, ps_function_named(function->name));
  lua_pushcclosure(L, call_upvalue, 1);
}

bool ps_lua_is_domain_error(lua_State *L) {
  if (lua_type(L, -1) != LUA_TSTRING) return false;
  const char *message = lua_tostring(L, -1), *name = strstr(message, "ps.");
  if (strstr(message, "attempt to perform 'n") || strstr(message, "arithmetic on a boolean"))
    return true;
  for (; name != NULL; name = strstr(name, "ps.")) {
    name += strlen("ps.");
    for (int i = 0; i < PS_FUNCTION_COUNT; i++) {
      const ps_function *function = ps_function_at(i);
      size_t length = strlen(function->name);
      if (function->real == NULL && strncmp(name, function->name, length) == 0 &&
          name[length] == ':')
        return true;
    }
  }
  return false;
}
