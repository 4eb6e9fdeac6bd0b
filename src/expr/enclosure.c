#include "expr/enclosure.h"

#include <string.h>

#include "base/memory.h"
#include "expr/interval_operation.h"

static bool is_whole(const ps_enclosure *enclosure, ps_node node, const bool *is_real) {
  const bool *whole = enclosure->whole;
  switch (node.op) {
  case PS_UNKNOWN: return is_real != NULL && !is_real[node.a];
  case PS_CONSTANT: {
    ps_number number = enclosure->tape->constants[node.a].number;
    return number.kind == PS_RATIONAL && ps_rational_is_whole(number.exact);
  }
  case PS_ADD:
  case PS_SUBTRACT:
  case PS_MULTIPLY: return whole[node.a] && whole[node.b];
  case PS_WHOLE_POWER:
  case PS_NEGATE: return whole[node.a];
  case PS_CALL: return ps_call_is_whole(node, whole);
  default: return false;
  }
}

static double cost_of(const ps_tape *tape) {
  double nanoseconds = 30;
  for (int i = 0; i < tape->node_count; i++)
    nanoseconds += tape->nodes[i].op == PS_CALL || tape->nodes[i].op == PS_POWER ? 100 : 8;
  return nanoseconds;
}

ps_status ps_enclosure_init(ps_enclosure *enclosure, const ps_tape *tape, const bool *is_real,
                            ps_cursor *cursor) {
  size_t count = (size_t)tape->node_count;
  ps_interval *ranges = PS_NEW(ps_interval, 4 * count);
  bool *flags = PS_NEW(bool, 2 * count);
  *enclosure = (ps_enclosure){.tape = tape, .cursor = cursor, .range = ranges, .whole = flags};
  enclosure->troubles = PS_NEW(ps_trouble, count);
  if (ranges == NULL || flags == NULL || enclosure->troubles == NULL) return PS_NO_MEMORY;
  enclosure->cost = cost_of(tape);
  enclosure->slope_a = ranges + count;
  enclosure->slope_b = ranges + 2 * count;
  enclosure->adjoint = ranges + 3 * count;
  enclosure->narrowed = flags + count;
  for (size_t i = 0; i < count; i++) flags[i] = is_whole(enclosure, tape->nodes[i], is_real);
  return PS_OK;
}

void ps_enclosure_free(ps_enclosure *enclosure) {
  free(enclosure->range);
  free(enclosure->whole);
  free(enclosure->troubles);
  *enclosure = (ps_enclosure){0};
}

// Rounding inward undoes the outward step, so small integers stay exact.
static ps_interval integers_in(ps_interval x) { return (ps_interval){ceil(x.lo), floor(x.hi)}; }

static ps_interval range_of(ps_enclosure *enclosure, const ps_node *node, ps_trouble *trouble) {
  if (node->op == PS_CONSTANT) return enclosure->tape->constants[node->a].range;
  return ps_operation_range(enclosure->cursor, node, enclosure->range, enclosure->whole, trouble);
}

static bool lacks_operand(const ps_enclosure *enclosure, ps_node node) {
  return node.op != PS_CALL && ps_uses_a(node) &&
         (ps_is_empty(enclosure->range[node.a]) ||
          (ps_uses_b(node) && ps_is_empty(enclosure->range[node.b])));
}

bool ps_enclose(ps_enclosure *enclosure, const ps_interval *box) {
  const ps_tape *tape = enclosure->tape;
  enclosure->trouble = PS_SMOOTH;
  memcpy(enclosure->range, box, (size_t)tape->unknown_count * sizeof *box);
  bool any_empty = false;
  for (int i = tape->unknown_count; i < tape->node_count; i++) {
    ps_trouble trouble = PS_SMOOTH;
    ps_interval range = any_empty && lacks_operand(enclosure, tape->nodes[i])
                            ? PS_EMPTY
                            : range_of(enclosure, &tape->nodes[i], &trouble);
    if (enclosure->whole[i]) range = integers_in(range);
    if (ps_is_empty(range)) {
      if (!tape->optional[i]) return false;
      any_empty = true;
      range = PS_EMPTY;
      ps_note_trouble(&trouble, PS_DOMAIN_EDGE);
    }
    ps_note_trouble(&enclosure->trouble, trouble);
    enclosure->troubles[i] = trouble;
    enclosure->range[i] = range;
  }
  return true;
}

static bool narrow_to(ps_enclosure *enclosure, int node, ps_interval allowed) {
  ps_interval *range = &enclosure->range[node];
  if (ps_within(*range, allowed)) return true;
  if (enclosure->whole[node]) allowed = integers_in(allowed);
  *range = ps_meet(*range, allowed);
  enclosure->narrowed[node] = true;
  return !ps_is_empty(*range);
}

static bool impose(ps_enclosure *enclosure, ps_constraint constraint) {
  ps_interval range = enclosure->range[constraint.node];
  double step = enclosure->whole[constraint.node]; // from 0 to the nearest other value
  if (constraint.relation == PS_EQUAL) return narrow_to(enclosure, constraint.node, ps_just(0));
  if (constraint.relation == PS_LESS_OR_EQUAL)
    step = 0;
  else if (range.lo == 0 && (range.hi == 0 || constraint.relation == PS_LESS))
    return false;
  if (constraint.relation != PS_UNEQUAL || range.hi == 0)
    return narrow_to(enclosure, constraint.node, (ps_interval){-INFINITY, -step});
  return range.lo != 0 || narrow_to(enclosure, constraint.node, (ps_interval){step, INFINITY});
}

PS_INLINE bool narrow_operand(ps_enclosure *enclosure, const ps_node *node, ps_interval y, int k,
                              int operand) {
  return narrow_to(
      enclosure, operand,
      ps_operation_preimage(enclosure->cursor, node, enclosure->range, enclosure->whole, y, k));
}

static bool narrow_operands(ps_enclosure *enclosure, const ps_node *node, ps_interval y) {
  return narrow_operand(enclosure, node, y, 0, node->a) &&
         (!ps_uses_b(*node) || narrow_operand(enclosure, node, y, 1, node->b)) &&
         (node->op != PS_CALL || node->c < 0 || narrow_operand(enclosure, node, y, 2, node->c));
}

bool ps_enclosure_narrow(ps_enclosure *enclosure) {
  const ps_tape *tape = enclosure->tape;
  // A node that kept its range can tell its operands nothing, unless it has a domain to impose.
  memset(enclosure->narrowed, false, (size_t)tape->node_count);
  for (int i = tape->unknown_count; enclosure->trouble != PS_SMOOTH && i < tape->node_count; i++)
    enclosure->narrowed[i] = !tape->optional[i];
  for (int i = 0; i < tape->constraint_count; i++)
    if (!impose(enclosure, tape->constraints[i])) return false;
  for (int i = tape->node_count - 1; i >= tape->unknown_count; i--)
    if (enclosure->narrowed[i] && ps_uses_a(tape->nodes[i]) &&
        !narrow_operands(enclosure, &tape->nodes[i], enclosure->range[i]))
      return false;
  return true;
}
