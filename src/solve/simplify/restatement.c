#include "solve/simplify/restatement.h"

#include "expr/function.h"
#include "number/factor.h"

// By Legendre's formula a prime p divides n! (n - digit_sum(n, p)) / (p - 1) times.
static int valuation_of_factorial(ps_writer *w, int n, uint64_t base) {
  ps_factors factors;
  ps_word_factor(base, &factors);
  int least = -1;
  for (int i = 0; i < factors.count; i++) {
    int64_t p = (int64_t)factors.primes[i];
    int digits = ps_write_binary_call(w, PS_FN_digit_sum, n, ps_write_number(w, ps_integer(p)));
    int times =
        ps_write_binary_call(w, PS_FN_floor_divide, ps_write_binary(w, PS_SUBTRACT, n, digits),
                             ps_write_number(w, ps_integer((p - 1) * factors.exponents[i])));
    least = i == 0 ? times : ps_write_binary_call(w, PS_FN_min, least, times);
  }
  return least;
}

static int restated(ps_writer *w, int index) {
  if (w->status != PS_OK) return index;
  const ps_tape *tape = w->tape;
  ps_node node = tape->nodes[index];
  if (node.op == PS_SUBTRACT && ps_calls(tape->nodes[node.a], PS_FN_log) &&
      ps_calls(tape->nodes[node.b], PS_FN_log))
    return ps_write_call(
        w, PS_FN_log, ps_write_binary(w, PS_DIVIDE, tape->nodes[node.a].a, tape->nodes[node.b].a));
  if (ps_calls(node, PS_FN_valuation) && ps_calls(tape->nodes[node.a], PS_FN_factorial) &&
      tape->nodes[node.b].op == PS_CONSTANT) {
    ps_number base = tape->constants[tape->nodes[node.b].a].number;
    if (base.kind == PS_RATIONAL && base.exact.fraction == NULL && base.exact.small >= 2)
      return valuation_of_factorial(w, tape->nodes[node.a].a, (uint64_t)base.exact.small);
  }
  bool is_power = node.op == PS_POWER && tape->nodes[node.a].op == PS_CONSTANT &&
                  tape->constants[tape->nodes[node.a].a].range.lo > 0;
  if (!is_power && !ps_calls(node, PS_FN_exp)) return index;
  ps_node sum = tape->nodes[is_power ? node.b : node.a];
  if ((sum.op != PS_ADD && sum.op != PS_SUBTRACT) ||
      (tape->nodes[sum.a].op != PS_CONSTANT && tape->nodes[sum.b].op != PS_CONSTANT))
    return index;
  int parts[] = {sum.a, sum.b};
  for (int k = 0; k < 2; k++)
    parts[k] = is_power ? ps_write_binary(w, PS_POWER, node.a, parts[k])
                        : ps_write_call(w, PS_FN_exp, parts[k]);
  return ps_write_binary(w, sum.op == PS_ADD ? PS_MULTIPLY : PS_DIVIDE, parts[0], parts[1]);
}

void ps_write_restated(ps_writer *w, const ps_tape *from, int *map) {
  for (int i = from->unknown_count; i < from->node_count; i++) {
    map[i] = ps_write_node(w, from, i, map);
    if (!from->optional[i]) map[i] = restated(w, map[i]);
  }
  ps_write_constraints(w, from, map);
}
