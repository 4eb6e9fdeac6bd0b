#include "expr/call.h"

static bool is_point(ps_interval x) { return x.lo == x.hi; }

static bool has_failed(const ps_cursor *cursor) {
  return cursor != NULL && cursor->status != PS_OK;
}

static ps_interval integers_in(ps_interval x) { return (ps_interval){ceil(x.lo), floor(x.hi)}; }

static ps_interval cut_to(ps_parameter_domain domain, ps_interval x) {
  if (domain == PS_ANY_REAL) return x;
  x = integers_in((ps_interval){ps_max(x.lo, ps_domain_start(domain)), x.hi});
  return domain == PS_NOT_0 ? (ps_interval){x.lo + (x.lo == 0), x.hi - (x.hi == 0)} : x;
}

// Whether x may hold a point that is not in the domain.
static bool may_leave(ps_parameter_domain domain, ps_interval x, bool whole) {
  if (domain == PS_ANY_REAL) return false;
  if (!whole && !(is_point(x) && x.lo == floor(x.lo))) return true;
  return x.lo < ps_domain_start(domain) || (domain == PS_NOT_0 && ps_holds(x, 0));
}

// The value, if the arguments are single machine integers and doubles can tell it.
static bool range_by_word(const ps_function *function, const ps_interval_call *call,
                          ps_interval *y) {
  int64_t x[PS_MAX_OPERANDS] = {0}, value = 0;
  if (function->word == NULL) return false;
  for (int k = 0; k < ps_arity(function); k++) {
    double point = call->x[k].lo;
    if (!is_point(call->x[k]) || !(fabs(point) < 0x1p63) || point != floor(point)) return false;
    x[k] = (int64_t)point;
  }
  ps_word_result result = function->word(call->cursor, x, &value);
  *y = result == PS_WORD_EXACT ? ps_from_integers(value, value) : PS_EMPTY;
  return result != PS_WORD_TOO_LARGE;
}

ps_interval ps_function_range(const ps_function *function, ps_interval_call *call) {
  bool is_condition = function->values == PS_TRUTH_VALUES;
  bool outside = false, nowhere = false, varies = false;
  for (int k = 0; k < ps_arity(function); k++) {
    ps_parameter_domain domain = function->parameters[k].domain;
    if (ps_is_empty(call->x[k]) && !function->is_lenient) return PS_EMPTY;
    varies |= !is_point(call->x[k]);
    if (domain == PS_ANY_REAL) continue;
    outside |= may_leave(domain, call->x[k], call->whole[k]);
    call->x[k] = cut_to(domain, call->x[k]);
    call->whole[k] = true;
    nowhere |= ps_is_empty(call->x[k]);
  }
  ps_interval y = PS_EMPTY;
  if (!nowhere && !range_by_word(function, call, &y)) y = function->range(call);
  if (function->values >= PS_WHOLE_VALUES) y = integers_in(y);
  if (outside && is_condition) y = ps_hull(y, ps_just(0));
  if (outside && !is_condition)
    ps_note_trouble(&call->trouble, (ps_trouble)(PS_DOMAIN_EDGE | PS_JUMP));
  if (function->slopes == NULL && varies && !is_point(y)) ps_note_trouble(&call->trouble, PS_JUMP);
  return has_failed(call->cursor) ? PS_ALL_REALS : y;
}

// A range wider than this share is not due to rounding alone, so the value is not known.
static const double ROUNDING = 0x1p-30;

static double value_within(ps_interval y) {
  if (y.hi == INFINITY && y.lo > DBL_MAX / 2) return INFINITY;
  return !ps_is_empty(y) && ps_width(y) <= ROUNDING * fabs(y.lo) ? ps_middle(y) : NAN;
}

double ps_call_value(const ps_function *function, const ps_point_call *point) {
  for (int k = 0; k < ps_arity(function); k++)
    if (isnan(point->x[k]) && !function->is_lenient) return NAN;
  if (function->real != NULL) return function->real(point->x[0]);
  if (function->value != NULL) return function->value(point);
  ps_interval_call call = {.cursor = point->cursor};
  for (int k = 0; k < ps_arity(function); k++) {
    if (isinf(point->x[k])) return NAN;
    call.x[k] = ps_just(point->x[k]);
  }
  return value_within(ps_function_range(function, &call));
}

static ps_interval_call gather(ps_cursor *cursor, ps_node node, const ps_interval *range,
                               const bool *whole, ps_interval y, int k) {
  ps_interval_call call = {.cursor = cursor, .y = y, .k = k};
  int operands[PS_MAX_OPERANDS];
  for (int i = ps_operands(node, operands) - 1; i >= 0; i--)
    call.x[i] = range[operands[i]], call.whole[i] = whole != NULL && whole[operands[i]];
  return call;
}

ps_interval ps_call_range(ps_cursor *cursor, ps_node node, const ps_interval *range,
                          const bool *whole, ps_trouble *trouble) {
  ps_interval_call call = gather(cursor, node, range, whole, PS_ALL_REALS, 0);
  ps_interval y = ps_function_range(ps_function_at(node.function), &call);
  ps_note_trouble(trouble, call.trouble);
  return y;
}

ps_interval ps_call_preimage(ps_cursor *cursor, ps_node node, const ps_interval *range,
                             const bool *whole, ps_interval y, int k) {
  const ps_function *function = ps_function_at(node.function);
  if (function->values >= PS_WHOLE_VALUES) y = integers_in(y);
  if (ps_is_empty(y)) return PS_EMPTY;
  ps_interval_call call = gather(cursor, node, range, whole, y, k);
  if (ps_takes_integers(function)) {
    if (function->values == PS_TRUTH_VALUES && y.lo < 1) return call.x[k];
    for (int i = 0; i < ps_arity(function); i++) {
      call.x[i] = cut_to(function->parameters[i].domain, call.x[i]);
      call.whole[i] = true;
      if (ps_is_empty(call.x[i])) return PS_EMPTY;
    }
  }
  ps_interval x = function->preimage == NULL ? PS_ALL_REALS : function->preimage(&call);
  return has_failed(cursor) ? call.x[k]
                            : cut_to(function->parameters[k].domain, ps_meet(call.x[k], x));
}

ps_interval ps_call_slopes(ps_cursor *cursor, ps_node node, const ps_interval *range, ps_interval y,
                           int k) {
  const ps_function *function = ps_function_at(node.function);
  if (function->slopes == NULL || k >= ps_arity(function)) return ps_just(0);
  ps_interval_call call = gather(cursor, node, range, NULL, y, k);
  ps_interval slopes = function->slopes(&call);
  return has_failed(cursor) ? PS_ALL_REALS : slopes;
}

bool ps_call_is_whole(ps_node node, const bool *whole) {
  ps_values values = ps_function_at(node.function)->values;
  if (values != PS_KEEPS_WHOLE) return values != PS_REAL_VALUES;
  return whole[node.a] && (node.b < 0 || whole[node.b]);
}
