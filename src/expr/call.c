#include "expr/call.h"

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
  ps_interval y = ps_function_at(node.function)->range(&call);
  ps_note_trouble(trouble, call.trouble);
  return cursor->status == PS_OK ? y : PS_ALL_REALS;
}

ps_interval ps_call_preimage(ps_cursor *cursor, ps_node node, const ps_interval *range,
                             const bool *whole, ps_interval y, int k) {
  const ps_function *function = ps_function_at(node.function);
  ps_interval_call call = gather(cursor, node, range, whole, y, k);
  ps_interval x = function->preimage == NULL ? PS_ALL_REALS : function->preimage(&call);
  return cursor->status == PS_OK ? ps_meet(call.x[k], x) : call.x[k];
}

ps_interval ps_call_slopes(ps_cursor *cursor, ps_node node, const ps_interval *range, ps_interval y,
                           int k) {
  const ps_function *function = ps_function_at(node.function);
  if (function->slopes == NULL || k >= ps_arity(function)) return ps_just(0);
  ps_interval_call call = gather(cursor, node, range, NULL, y, k);
  ps_interval slopes = function->slopes(&call);
  return cursor->status == PS_OK ? slopes : PS_ALL_REALS;
}

bool ps_call_is_whole(ps_node node, const bool *whole) {
  return ps_function_at(node.function)->keeps_whole && whole[node.a] &&
         (node.b < 0 || whole[node.b]);
}
