#include "expr/call.h"

ps_interval ps_call_range(ps_cursor *cursor, ps_node node, const ps_interval *range,
                          const bool *whole, ps_trouble *trouble) {
  (void)whole;
  ps_interval y = ps_function_at(node.function)->range(cursor, range[node.a], trouble);
  return cursor->status == PS_OK ? y : PS_ALL_REALS;
}

ps_interval ps_call_preimage(ps_cursor *cursor, ps_node node, const ps_interval *range,
                             const bool *whole, ps_interval y, int k) {
  (void)whole, (void)k;
  const ps_function *function = ps_function_at(node.function);
  if (function->preimage == NULL) return range[node.a];
  ps_interval x = function->preimage(cursor, range[node.a], y);
  return cursor->status == PS_OK ? x : range[node.a];
}

ps_interval ps_call_slopes(ps_cursor *cursor, ps_node node, const ps_interval *range, ps_interval y,
                           int k) {
  if (k > 0) return ps_just(0);
  ps_interval slopes = ps_function_at(node.function)->slopes(cursor, range[node.a], y);
  return cursor->status == PS_OK ? slopes : PS_ALL_REALS;
}

bool ps_call_is_whole(ps_node node, const bool *whole) {
  return whole[node.a] && ps_function_at(node.function) == &ps_function_abs;
}
