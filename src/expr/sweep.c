// Lists the nodes that each equation uses, so that a Jacobian costs the sum of the equations'
// lengths and not their number times the tape's.
#include "base/memory.h"
#include "expr/builder.h"
#include "expr/function.h"

// Equations that share most of a long tape would need lists of this many times its length.
// They then share the one list of all nodes, which costs them little more.
enum { MAX_LIST_FACTOR = 8 };

static int falling(const void *a, const void *b) { return *(const int *)b - *(const int *)a; }

// Appends the nodes below `root`, but not the unknowns, last first, and then -1.
static size_t list_nodes(const ps_tape *tape, int root, int stamp, int *seen, int *list) {
  size_t count = 0;
  if (root >= tape->unknown_count) list[count++] = root;
  for (size_t i = 0; i < count; i++) {
    int operands[PS_MAX_OPERANDS], used = ps_operands(tape->nodes[list[i]], operands);
    for (int k = 0; k < used; k++) {
      if (operands[k] < tape->unknown_count || seen[operands[k]] == stamp) continue;
      seen[operands[k]] = stamp;
      list[count++] = operands[k];
    }
  }
  qsort(list, count, sizeof *list, falling);
  list[count] = -1;
  return count + 1;
}

ps_status ps_tape_plan_sweeps(ps_tape *tape) {
  struct ps_tape_builder *builder = tape->builder;
  size_t nodes = (size_t)tape->node_count, used = 0, capacity = 0;
  builder->sweep_starts = PS_NEW(size_t, (size_t)tape->equation_count);
  if (builder->sweep_starts == NULL) return PS_NO_MEMORY;
  PS_TRY(PS_RESERVE(builder->sweeps, capacity, nodes + 1));
  for (int i = tape->node_count - 1; i >= tape->unknown_count; i--) builder->sweeps[used++] = i;
  builder->sweeps[used++] = -1;

  int *seen = PS_NEW(int, nodes);
  ps_status status = seen == NULL ? PS_NO_MEMORY : PS_OK;
  for (int row = 0; status == PS_OK && row < tape->equation_count; row++) {
    if (used > MAX_LIST_FACTOR * nodes) break;
    status = PS_RESERVE(builder->sweeps, capacity, used + nodes + 1);
    if (status != PS_OK) break;
    builder->sweep_starts[row] = used;
    used += list_nodes(tape, tape->constraints[row].node, row + 1, seen, builder->sweeps + used);
  }
  free(seen);
  return status;
}

const int *ps_tape_sweep(const ps_tape *tape, int equation) {
  return tape->builder->sweeps + tape->builder->sweep_starts[equation];
}

void ps_tape_mark_dependents(const ps_tape *tape, bool *marked) {
  for (int i = tape->unknown_count; i < tape->node_count; i++) {
    int operands[PS_MAX_OPERANDS], count = ps_operands(tape->nodes[i], operands);
    for (marked[i] = false; count > 0;) marked[i] |= marked[operands[--count]];
  }
}

ps_status ps_tape_mark_optional(ps_tape *tape) {
  bool *optional = tape->optional = PS_NEW(bool, (size_t)tape->node_count);
  if (optional == NULL) return PS_NO_MEMORY;
  for (int i = tape->unknown_count; i < tape->node_count; i++) optional[i] = true;
  for (int i = 0; i < tape->constraint_count; i++) optional[tape->constraints[i].node] = false;
  for (int i = tape->node_count - 1; i >= 0; i--) {
    ps_node node = tape->nodes[i];
    if (optional[i] || (node.op == PS_CALL && ps_function_at(node.function)->is_lenient)) continue;
    int operands[PS_MAX_OPERANDS], count = ps_operands(node, operands);
    while (count > 0) optional[operands[--count]] = false;
  }
  return PS_OK;
}
