#include "lua/functions/discrete_function.h"

#include <string.h>

#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/functions/dense.h"
#include "lua/functions/item.h"
#include "lua/functions/real_function.h"

enum { ITEMS_PER_POLL = 256 }; // factoring one can take a millisecond

// A run of items is sieved if they lie close. Short runs suit sorted lists, and keep to the caches.
enum { SHORT_RUN = 1 << 15, LONG_RUN = 1 << 22 };

static void read_items(ps_items *m) {
  for (int k = 0; k < m->count; k++) {
    ps_argument *list = &m->arguments[k];
    if (list->array != NULL) list->value = ps_real_item(list->array[m->at]);
    if (!list->is_sequence) continue;
    if (lua_geti(m->L, k + 1, (lua_Integer)m->at + 1) != LUA_TNUMBER) {
      int found = lua_gettop(m->L);
      ps_lua_refuse(m->L, found, m->function->name, ps_items_name(m, k, true), "a number");
    }
    list->value = ps_item_at(m->L, -1);
    lua_pop(m->L, 1);
  }
}

static void read_argument(ps_items *m, int k) {
  lua_State *L = m->L;
  ps_argument *self = &m->arguments[k];
  *self = (ps_argument){0};
  if (lua_type(L, k + 1) == LUA_TNUMBER) {
    self->value = ps_item_at(L, k + 1);
    return;
  }
  size_t length = 0;
  self->array = ps_lua_test_array(L, k + 1, &length);
  self->is_sequence = lua_istable(L, k + 1);
  if (self->is_sequence) length = (size_t)luaL_len(L, k + 1);
  if ((self->array == NULL && !self->is_sequence) || length > PS_MAX_ARRAY)
    ps_lua_refuse(L, k + 1, m->function->name, ps_items_name(m, k, false),
                  "a number, a sequence or an array");
  if (m->has_list && length != m->length)
    luaL_error(L, "ps.%s: '%s' must have the length of the lists before it, %I, not %I",
               m->function->name, ps_items_name(m, k, false), (lua_Integer)m->length,
               (lua_Integer)length);
  m->length = length;
  m->has_list = true;
  m->has_array |= self->array != NULL;
}

// Pushes the list for the results, and returns its items if it is an array.
static double *push_output(const ps_items *m) {
  lua_State *L = m->L;
  if (m->function->variadic == PS_NO_MORE && !lua_isnil(L, m->count + 1))
    return ps_lua_push_output(L, m->count + 1, m->function->name, m->length);
  if (m->has_array) return ps_lua_new_unset_array(L, m->length);
  lua_createtable(L, (int)m->length, 0);
  return NULL;
}

// The items up to `end`, and the span of those that are sieved.
typedef struct {
  size_t end;
  ps_interval span;
  int64_t *values; // from span.lo on; NULL if the run is not sieved
} run;

static double first_argument(const ps_items *m, size_t at) {
  if (m->arguments[0].array != NULL) return m->arguments[0].array[at];
  double x = lua_geti(m->L, 1, (lua_Integer)at + 1) == LUA_TNUMBER ? lua_tonumber(m->L, -1) : NAN;
  lua_pop(m->L, 1);
  return x;
}

static bool is_dense(const ps_items *m, size_t count, run *next) {
  next->end = m->length - m->at < count ? m->length : m->at + count;
  next->span = PS_EMPTY;
  for (size_t at = m->at; at < next->end; at++) {
    double x = first_argument(m, at);
    if (x >= 1) next->span = (ps_interval){ps_min(next->span.lo, x), ps_max(next->span.hi, x)};
  }
  return !ps_is_empty(next->span) &&
         ps_lua_sieve_pays(next->end - m->at, next->span.lo, next->span.hi);
}

// Pushes the memory of its values, or nil.
static run next_run(const ps_items *m) {
  const ps_argument *k = &m->arguments[m->count - 1];
  bool is_fixed = m->count == 1 || (k->array == NULL && !k->is_sequence && k->value.is_word);
  run next = {m->length, PS_EMPTY, NULL};
  if (!is_fixed || !ps_lua_has_sieve(m->function, k->value.integer) ||
      !(is_dense(m, SHORT_RUN, &next) || is_dense(m, LONG_RUN, &next))) {
    lua_pushnil(m->L);
    return (run){next.end, PS_EMPTY, NULL};
  }
  next.span.lo = floor(next.span.lo);
  next.values = ps_lua_scratch(m->L, (size_t)ps_width(next.span) + 1, sizeof *next.values);
  ps_lua_sieve(m->L, m->function, k->value.integer, (int64_t)next.span.lo, (int64_t)next.span.hi,
               next.values);
  return next;
}

static ps_item next_value(ps_items *m, const run *sieved) {
  const ps_argument *first = &m->arguments[0];
  if (sieved->values != NULL) {
    ps_item n = ps_real_item(first->array != NULL ? first->array[m->at] : first_argument(m, m->at));
    if (n.is_word && ps_holds(sieved->span, n.real)) {
      int64_t y = sieved->values[n.integer - (int64_t)sieved->span.lo];
      bool is_mangoldt = m->function == &ps_function_mangoldt;
      if (is_mangoldt && y == 0) return ps_real_item(0);
      if (!is_mangoldt && (y != 0 || m->function != &ps_function_prev_prime))
        return ps_integer_item(y);
    }
  }
  read_items(m);
  return ps_items_value(m);
}

static int map(ps_items *m) {
  lua_State *L = m->L;
  ps_watch watch = ps_lua_watch(L);
  double *out = push_output(m);
  for (int results = lua_gettop(L); m->at < m->length; lua_settop(L, results)) {
    for (run sieved = next_run(m); m->at < sieved.end; m->at++) {
      ps_item y = next_value(m, &sieved);
      if (out == NULL) {
        ps_push_item(L, y);
        lua_rawseti(L, results, (lua_Integer)m->at + 1);
      } else if (y.is_integer && (y.real == 0x1p63 || (int64_t)y.real != y.integer)) {
        ps_items_refuse(m, "the value passes an array's limit, 2^53 (a sequence can hold it)");
      } else {
        out[m->at] = y.real;
      }
      if (m->at % ITEMS_PER_POLL == ITEMS_PER_POLL - 1) ps_lua_check(L, ps_poll(&watch));
    }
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
  int preset = function->preset;
  if (preset != 0 && lua_isnil(L, count)) {
    lua_pushinteger(L, preset);
    lua_replace(L, count);
  }
  return count;
}

int ps_lua_call_discrete(lua_State *L, const ps_function *function) {
  if (function->real != NULL && lua_isuserdata(L, 1))
    return ps_lua_apply(L, function->name, function->real);
  ps_lua_state *state = function->needs_primes ? ps_lua_get_state(L) : NULL;
  ps_argument few[PS_MAX_OPERANDS];
  ps_items m = {L, state, function, few, .count = complete_arguments(L, function)};
  for (int k = 1; k <= m.count; k++)
    if (lua_type(L, k) == LUA_TUSERDATA && ps_lua_trace_call(L, k, function->name, 1, m.count))
      return 1;
  if (m.count > PS_MAX_OPERANDS)
    m.arguments = ps_lua_scratch(L, (size_t)m.count, sizeof *m.arguments);
  for (int k = 0; k < m.count; k++) read_argument(&m, k);
  if (m.has_list) return map(&m);
  ps_item y = ps_items_value(&m);
  if (function->values == PS_TRUTH_VALUES) lua_pushboolean(L, y.integer != 0);
  if (function->values != PS_TRUTH_VALUES) ps_push_item(L, y);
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
