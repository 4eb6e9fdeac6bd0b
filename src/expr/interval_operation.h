// Any operation of the tape over intervals, with the arguments and promises of call.h.
#ifndef PS_EXPR_INTERVAL_OPERATION_H
#define PS_EXPR_INTERVAL_OPERATION_H

#include "base/lanes.h"
#include "expr/call.h"

// Only a call takes empty operands.
PS_INLINE ps_interval ps_operation_range(ps_cursor *cursor, const ps_node *node,
                                         const ps_interval *range, const bool *whole,
                                         ps_trouble *trouble) {
  ps_interval a = range[node->a];
  switch (node->op) {
  case PS_ADD: return ps_sum(a, range[node->b]);
  case PS_SUBTRACT: return node->a == node->b ? ps_just(0) : ps_difference(a, range[node->b]);
  case PS_MULTIPLY: return ps_product(a, range[node->b]);
  case PS_DIVIDE: return ps_quotient(a, range[node->b], trouble);
  case PS_POWER: return ps_power(a, range[node->b], trouble);
  case PS_WHOLE_POWER: return ps_whole_power(a, node->b);
  case PS_NEGATE: return ps_negated(a);
  default: return ps_call_range(cursor, *node, range, whole, trouble);
  }
}

// It may reach past the operand's present range.
PS_INLINE ps_interval ps_operation_preimage(ps_cursor *cursor, const ps_node *node,
                                            const ps_interval *range, const bool *whole,
                                            ps_interval y, int k) {
  const ps_interval *a = &range[node->a];
  switch (node->op) {
  case PS_ADD: return ps_difference(y, k == 0 ? range[node->b] : *a);
  case PS_SUBTRACT: return k == 0 ? ps_sum(y, range[node->b]) : ps_difference(*a, y);
  case PS_MULTIPLY:
    return k == 0 ? ps_factor_preimage(*a, range[node->b], y)
                  : ps_factor_preimage(range[node->b], *a, y);
  case PS_DIVIDE:
    return k == 0 ? ps_product(y, range[node->b]) : ps_factor_preimage(range[node->b], y, *a);
  case PS_POWER:
    return k == 0 ? ps_base_preimage(*a, range[node->b], y)
                  : ps_exponent_preimage(*a, range[node->b], y);
  case PS_WHOLE_POWER: return ps_whole_power_preimage(*a, node->b, y);
  case PS_NEGATE: return ps_negated(y);
  default: return ps_call_preimage(cursor, *node, range, whole, y, k);
  }
}

// By the first operand, and by the second if there is one.
void ps_operation_slopes(ps_cursor *cursor, ps_node node, const ps_interval *range, ps_interval y,
                         ps_interval *by_a, ps_interval *by_b);

#endif
