#include "lua/functions/item.h"

#include "expr/call.h"
#include "lua/arguments.h"

static ps_parameter parameter(const ps_items *m, int k) {
  return m->function->parameters[m->function->variadic == PS_NO_MORE ? k : 0];
}

const char *ps_items_name(const ps_items *m, int k, bool with_index) {
  const char *name = parameter(m, k).name == NULL ? "x" : parameter(m, k).name;
  if (m->function->variadic != PS_NO_MORE) name = lua_pushfstring(m->L, "x%d", k + 1);
  with_index = with_index && (m->arguments[k].array != NULL || m->arguments[k].is_sequence);
  return lua_pushfstring(m->L, with_index ? "%s[%I]" : "%s", name, (lua_Integer)m->at + 1);
}

static void refuse_item(const ps_items *m, int k, const char *wanted) {
  const char *name = ps_items_name(m, k, true);
  ps_item x = m->arguments[k].value;
  ps_push_item(m->L, x.is_word ? ps_integer_item(x.integer) : x);
  ps_lua_refuse(m->L, lua_gettop(m->L), m->function->name, name, wanted);
}

void ps_items_refuse(const ps_items *m, const char *cause) {
  luaL_checkstack(m->L, LUA_MINSTACK, NULL);
  const char *name = ps_items_name(m, 0, true);
  ps_push_item(m->L, m->arguments[0].value);
  luaL_error(m->L, "ps.%s: %s, where '%s' is %s", m->function->name, cause, name,
             ps_lua_describe(m->L, lua_gettop(m->L)));
}

// Raises for an argument outside its domain, unless that only makes a condition false.
static bool are_in_domain(const ps_items *m) {
  static const char *const wanted[] = {[PS_ANY_INTEGER] = "an integer",
                                       [PS_NOT_0] = "an integer other than 0",
                                       [PS_FROM_0] = "an integer of at least 0",
                                       [PS_FROM_1] = "an integer of at least 1",
                                       [PS_FROM_2] = "an integer of at least 2"};
  for (int k = 0; k < m->count; k++) {
    ps_item x = m->arguments[k].value;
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

static ps_item on_words(const ps_items *m, const ps_function *function, const ps_item *x) {
  int64_t words[] = {x[0].integer, x[1].integer, x[2].integer}, y = 0;
  ps_lua_loan loan;
  ps_cursor *cursor = function->needs_primes ? ps_lua_borrow(m->L, m->state, &loan) : NULL;
  ps_word_result result = function->word(cursor, words, &y);
  if (cursor != NULL) ps_lua_give_back(m->L, &loan, PS_OK);
  if (result == PS_WORD_UNDEFINED) ps_items_refuse(m, function->proviso);
  if (result == PS_WORD_TOO_LARGE)
    ps_items_refuse(m, cursor != NULL ? "the primes pass the limit, 2^53"
                                      : "the value passes the limit of the 64-bit integers");
  if (function->values != PS_KEEPS_WHOLE || x[0].is_integer || x[1].is_integer)
    return ps_integer_item(y);
  return ps_real_item((double)y);
}

static ps_item on_reals(const ps_items *m, const ps_function *function, const ps_item *x) {
  ps_lua_loan loan;
  ps_cursor *cursor = function->needs_primes ? ps_lua_borrow(m->L, m->state, &loan) : NULL;
  ps_point_call call = {cursor, .x = {x[0].real, x[1].real}};
  ps_item y = ps_real_item(ps_call_value(function, &call));
  if (cursor != NULL) ps_lua_give_back(m->L, &loan, PS_OK);
  if (function->values == PS_KEEPS_WHOLE)
    return y.real == x[0].real ? x[0] : y.real == x[1].real ? x[1] : y;
  if (function->values == PS_TRUTH_VALUES) return ps_integer_item(y.real == 1);
  if (function->real == NULL && !(fabs(y.real) < 0x1p53)) {
    if (function->proviso != NULL && x[0].real < 0x1p53) ps_items_refuse(m, function->proviso);
    refuse_item(m, 0, "a number within the limit of the primes");
  }
  return y.is_word ? ps_integer_item(y.integer) : y;
}

static ps_item on_items(const ps_items *m, const ps_function *function,
                        const ps_item x[PS_MAX_OPERANDS]) {
  bool words = x[0].is_word && (x[1].is_word || ps_arity(function) < 2);
  return words ? on_words(m, function, x) : on_reals(m, function, x);
}

static ps_item on_pair(const ps_items *m, ps_item a, int k) {
  return on_items(m, m->function, (ps_item[PS_MAX_OPERANDS]){a, m->arguments[k].value});
}

ps_item ps_items_value(const ps_items *m) {
  if (!are_in_domain(m)) return ps_integer_item(false);
  if (m->function->variadic == PS_EVERY_PAIR) {
    for (int i = 0; i < m->count; i++)
      for (int k = i + 1; k < m->count; k++)
        if (!on_pair(m, m->arguments[i].value, k).integer) return ps_integer_item(false);
    return ps_integer_item(true);
  }
  ps_item x[PS_MAX_OPERANDS] = {m->arguments[0].value};
  if (m->function->variadic == PS_FOLDED) {
    for (int k = 1; k < m->count; k++) x[0] = on_pair(m, x[0], k);
    return x[0];
  }
  for (int k = 1; k < m->count; k++) x[k] = m->arguments[k].value;
  if (m->function != &ps_function_mangoldt) return on_items(m, m->function, x);
  return ps_real_item(log(on_words(m, &ps_function_prime_base, x).real));
}
