#include "solve/complete/discrete/disjunction.h"

#include "base/memory.h"
#include "expr/function.h"
#include "expr/writer.h"

enum { MOST_DEPTH = PS_MOST_CASES }; // of connectives that are looked through

// Whether few points meet a condition. Where many do, a search of its own gains nothing.
static bool is_thin(const ps_tape *tape, int index, int depth) {
  ps_node node = tape->nodes[index];
  if (ps_calls(node, PS_FN_and) && depth < MOST_DEPTH)
    return is_thin(tape, node.a, depth + 1) || is_thin(tape, node.b, depth + 1);
  return ps_calls(node, PS_FN_equal) || ps_calls(node, PS_FN_divides) ||
         ps_calls(node, PS_FN_is_square) || ps_calls(node, PS_FN_is_prime);
}

static bool gather_cases(const ps_tape *tape, int index, int depth, ps_disjunction *found) {
  ps_node node = tape->nodes[index];
  if (ps_calls(node, PS_FN_or) && depth < MOST_DEPTH)
    return gather_cases(tape, node.a, depth + 1, found) &&
           gather_cases(tape, node.b, depth + 1, found);
  if (found->count == PS_MOST_CASES || !is_thin(tape, index, 0)) return false;
  found->cases[found->count++] = index;
  return true;
}

bool ps_find_disjunction(const ps_tape *tape, ps_disjunction *found) {
  for (int c = 0; c < tape->constraint_count; c++) {
    ps_constraint constraint = tape->constraints[c];
    if (constraint.relation != PS_UNEQUAL || !ps_calls(tape->nodes[constraint.node], PS_FN_or))
      continue;
    *found = (ps_disjunction){.constraint = c};
    if (gather_cases(tape, constraint.node, 0, found)) return true;
  }
  return false;
}

ps_status ps_write_case(const ps_tape *tape, const ps_disjunction *disjunction, int k,
                        ps_tape **written) {
  int *map = PS_NEW(int, (size_t)tape->node_count);
  if (map == NULL) return PS_NO_MEMORY;
  for (int i = 0; i < tape->unknown_count; i++) map[i] = i;
  ps_writer w = ps_writer_new(tape->unknown_count);
  ps_write_nodes(&w, tape, map);
  for (int c = 0; c < tape->constraint_count; c++)
    if (c != disjunction->constraint)
      ps_write_constraint(&w, map[tape->constraints[c].node], tape->constraints[c].relation);
  if (w.status == PS_OK) w.status = ps_tape_assert(w.tape, map[disjunction->cases[k]], NULL);
  free(map);
  *written = w.tape;
  return ps_writer_finish(&w);
}
