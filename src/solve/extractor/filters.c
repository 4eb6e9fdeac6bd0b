#include "solve/extractor/filters.h"

#include "base/memory.h"

enum { HOLDS_DISCRETE = 1, HOLDS_REAL = 2, HAS_SLOPE = 4 };

// A remainder has a slope, but one that says nothing about the next integer.
static bool hides_slope(ps_node node) {
  return node.op == PS_CALL &&
         (ps_function_at(node.function)->slope == NULL || node.function == PS_FN_mod);
}

ps_status ps_leave_out_filters(ps_system *system) {
  const ps_tape *tape = system->problem->tape;
  unsigned char *flags = PS_NEW(unsigned char, tape->node_count);
  system->left_out = PS_NEW(int, tape->equation_count);
  for (int i = 0; flags != NULL && i < tape->node_count; i++) {
    int operands[PS_MAX_OPERANDS], count = ps_operands(tape->nodes[i], operands);
    if (i < system->n)
      flags[i] = HAS_SLOPE | (system->problem->is_real[i] ? HOLDS_REAL : HOLDS_DISCRETE);
    while (count > 0) flags[i] |= flags[operands[--count]];
    if (hides_slope(tape->nodes[i])) flags[i] &= ~HAS_SLOPE;
  }
  bool allocated = flags != NULL && system->left_out != NULL;
  for (int i = 0; allocated && i < tape->equation_count; i++)
    if (flags[tape->constraints[i].node] == HOLDS_DISCRETE)
      system->left_out[system->left_out_count++] = i;
  free(flags);
  return allocated ? PS_OK : PS_NO_MEMORY;
}
