#include "expr/sharpen.h"

// Of a ratio of logarithms. Bases such as 4, 8, 100 and 1024 need a few; each costs a product.
enum { LARGEST_DENOMINATOR = 12 };

static bool is_log_of_rational(const ps_reducer *seen, int index, ps_number *argument) {
  ps_node node = seen->tape->nodes[index];
  if (!ps_calls(node, PS_FN_log)) return false;
  *argument = seen->numbers[node.a];
  return argument->kind == PS_RATIONAL;
}

// log a / log b is p / q just if a^q = b^p. That is how digits are counted.
static bool ratio_of_logs(ps_exact_call *call, ps_number a, ps_number b) {
  ps_arithmetic *arithmetic = call->arithmetic;
  ps_interval ratio =
      ps_quotient(ps_number_range(call->x[0]), call->x[1].range, &(ps_trouble){PS_SMOOTH});
  for (int q = 1; !ps_is_empty(ratio) && q <= LARGEST_DENOMINATOR; q++) {
    ps_interval top = ps_scaled(ratio, q);
    double p = floor(top.hi);
    if (p < top.lo || !(fabs(p) <= PS_MAX_BITS)) continue;
    ps_number times = ps_exactly(ps_integer((int64_t)p)), parts = ps_exactly(ps_integer(q));
    ps_number gap = ps_number_difference(arithmetic, ps_number_power(arithmetic, a, parts),
                                         ps_number_power(arithmetic, b, times));
    if (ps_number_is(gap, 0)) return ps_gives(call, ps_number_quotient(arithmetic, times, parts));
  }
  return false;
}

// A negative base needs to know of a long exponent only that it is whole, and its parity.
static bool power_of_negative(ps_exact_call *call) {
  ps_rational parity;
  if (ps_number_signs(call->x[0]) != PS_NEGATIVE || !ps_reduce(call, 1, ps_integer(2), &parity))
    return false;
  if (!ps_rational_is_whole(parity)) return ps_gives(call, ps_somewhere_in(PS_EMPTY));
  ps_number size = ps_number_power(call->arithmetic,
                                   ps_number_negated(call->arithmetic, call->x[0]), call->x[1]);
  return ps_gives(call, parity.small == 0 ? size : ps_number_negated(call->arithmetic, size));
}

bool ps_sharpen(ps_node node, ps_exact_call *call) {
  if (node.op == PS_POWER) return power_of_negative(call);
  ps_number a, b;
  if (!is_log_of_rational(call->reducer, node.a, &a) ||
      !is_log_of_rational(call->reducer, node.b, &b))
    return false;
  if (node.op == PS_DIVIDE) return ratio_of_logs(call, a, b);
  return node.op == PS_SUBTRACT && ps_rational_equal(a.exact, b.exact) &&
         ps_gives(call, ps_exactly(ps_integer(0)));
}
