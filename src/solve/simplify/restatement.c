#include "solve/simplify/restatement.h"

#include "expr/function.h"

static int restated(ps_writer *w, int index) {
  if (w->status != PS_OK) return index;
  const ps_tape *tape = w->tape;
  ps_node node = tape->nodes[index];
  if (node.op == PS_SUBTRACT && ps_calls(tape->nodes[node.a], PS_FN_log) &&
      ps_calls(tape->nodes[node.b], PS_FN_log))
    return ps_write_call(
        w, PS_FN_log, ps_write_binary(w, PS_DIVIDE, tape->nodes[node.a].a, tape->nodes[node.b].a));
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
