#include "expr/operation.h"

#include "expr/call.h"

bool ps_is_outside(ps_parameter_domain domain, ps_number x) {
  if (domain == PS_ANY_REAL || x.kind == PS_INEXACT) return false;
  return !ps_number_is_whole(x) || !ps_domain_holds(domain, ps_number_value(x));
}

static bool call_on_words(const ps_function *function, ps_exact_call *call) {
  int64_t x[PS_MAX_OPERANDS] = {0}, y = 0;
  for (int k = 0; k < ps_arity(function); k++) {
    if (call->x[k].kind != PS_RATIONAL || call->x[k].exact.fraction != NULL) return false;
    x[k] = call->x[k].exact.small;
  }
  ps_word_result result = function->word(call->cursor, x, &y);
  call->y = result == PS_WORD_EXACT ? ps_exactly(ps_integer(y)) : ps_somewhere_in(PS_EMPTY);
  return result != PS_WORD_TOO_LARGE;
}

static ps_number call_on_ranges(const ps_function *function, const ps_exact_call *call) {
  ps_interval_call roughly = {.cursor = call->cursor};
  for (int k = 0; k < ps_arity(function); k++) {
    roughly.x[k] = ps_number_range(call->x[k]);
    roughly.whole[k] = ps_number_is_whole(call->x[k]);
  }
  ps_interval y = ps_function_range(function, &roughly);
  ps_note_trouble(&call->arithmetic->trouble, roughly.trouble);
  if (y.lo != y.hi || function->values == PS_REAL_VALUES) return ps_somewhere_in(y);
  return ps_exactly(ps_rational_from_double(&call->arithmetic->arena, y.lo));
}

ps_number ps_call_exactly(const ps_function *function, ps_exact_call *call) {
  if (function->word != NULL && call_on_words(function, call)) return call->y;
  for (int k = 0; k < ps_arity(function); k++)
    if (ps_is_outside(function->parameters[k].domain, call->x[k]))
      return function->values == PS_TRUTH_VALUES ? ps_exactly(ps_integer(0))
                                                 : ps_somewhere_in(PS_EMPTY);
  if (function->exact != NULL && function->exact(call)) return call->y;
  return call_on_ranges(function, call);
}
