#include "expr/tape.h"

#include <string.h>

#include "base/memory.h"
#include "expr/builder.h"

ps_tape *ps_tape_new(int unknown_count) {
  ps_tape *tape = PS_NEW(ps_tape, 1);
  if (tape == NULL) return NULL;
  tape->builder = PS_NEW(struct ps_tape_builder, 1);
  if (tape->builder == NULL ||
      PS_RESERVE(tape->nodes, tape->builder->node_capacity, (size_t)unknown_count + 16) != PS_OK) {
    ps_tape_free(tape);
    return NULL;
  }
  tape->builder->arithmetic.max_bits = PS_MAX_BITS;
  tape->unknown_count = tape->node_count = unknown_count;
  for (int i = 0; i < unknown_count; i++) tape->nodes[i] = (ps_node){.op = PS_UNKNOWN, i, 0};
  return tape;
}

void ps_tape_free(ps_tape *tape) {
  if (tape == NULL) return;
  if (tape->builder != NULL) {
    ps_arena_free(&tape->builder->arithmetic.arena);
    free(tape->builder->slots);
    free(tape->builder->sweeps);
    free(tape->builder->sweep_starts);
  }
  free(tape->builder);
  free(tape->nodes);
  free(tape->constants);
  free(tape->constraints);
  free(tape->optional);
  free(tape);
}

// Two inexact constants may differ whatever their values, so only exact ones are shared.
static bool same_node(const ps_tape *tape, ps_node x, ps_node y) {
  if (x.op != PS_CONSTANT || y.op != PS_CONSTANT) return memcmp(&x, &y, sizeof x) == 0;
  ps_number left = tape->constants[x.a].number, right = tape->constants[y.a].number;
  return left.kind == right.kind && left.kind != PS_INEXACT &&
         ps_rational_equal(left.exact, right.exact);
}

static int *slot_for(const ps_tape *tape, ps_node node) {
  uint64_t key = (uint64_t)node.a << 32 | (uint32_t)node.b;
  if (node.op == PS_CONSTANT && tape->constants[node.a].number.kind != PS_INEXACT)
    key = ps_rational_residue(tape->constants[node.a].number.exact);
  const struct ps_tape_builder *builder = tape->builder;
  key = (key * 131 + node.op + node.function) * UINT64_C(0x9e3779b97f4a7c15);
  for (size_t i = (key ^ key >> 29) * UINT64_C(0xbf58476d1ce4e5b9) >> 32;; i++) {
    int *slot = &builder->slots[i & (builder->slot_count - 1)];
    if (*slot == 0 || same_node(tape, tape->nodes[*slot - 1], node)) return slot;
  }
}

static ps_status grow_slots(ps_tape *tape) {
  struct ps_tape_builder *builder = tape->builder;
  size_t count = 64;
  while (count < 3 * (size_t)tape->node_count) count *= 2;
  int *slots = PS_NEW(int, count);
  if (slots == NULL) return PS_NO_MEMORY;
  free(builder->slots);
  builder->slots = slots;
  builder->slot_count = count;
  for (int i = tape->unknown_count; i < tape->node_count; i++)
    *slot_for(tape, tape->nodes[i]) = i + 1;
  return PS_OK;
}

ps_status ps_tape_store(ps_tape *tape, ps_node wanted, int *node) {
  if (tape->builder->slot_count <= 2 * (size_t)tape->node_count) PS_TRY(grow_slots(tape));
  int *slot = slot_for(tape, wanted);
  if (*slot == 0) {
    if (tape->node_count >= PS_MAX_NODES) return PS_OUT_OF_RANGE;
    PS_TRY(PS_RESERVE(tape->nodes, tape->builder->node_capacity, (size_t)tape->node_count + 1));
    tape->nodes[tape->node_count++] = wanted;
    *slot = tape->node_count;
  }
  *node = *slot - 1;
  return PS_OK;
}

ps_status ps_tape_store_constant(ps_tape *tape, ps_number number, double value, int *node) {
  if (tape->builder->arithmetic.arena.failed) return PS_NO_MEMORY;
  int index = tape->constant_count;
  PS_TRY(PS_RESERVE(tape->constants, tape->builder->constant_capacity, (size_t)index + 1));
  tape->constants[index] = (ps_constant){number, value, ps_number_range(number)};
  PS_TRY(ps_tape_store(tape, (ps_node){.op = PS_CONSTANT, index, 0}, node));
  if (tape->nodes[*node].a == index) tape->constant_count++;
  return PS_OK;
}

ps_status ps_tape_require(ps_tape *tape, int node, ps_relation relation) {
  if (tape->constraint_count >= PS_MAX_NODES) return PS_OUT_OF_RANGE;
  size_t count = (size_t)tape->constraint_count;
  PS_TRY(PS_RESERVE(tape->constraints, tape->builder->constraint_capacity, count + 1));
  size_t place = relation == PS_EQUAL ? (size_t)tape->equation_count++ : count;
  ps_constraint *later = tape->constraints + place;
  memmove(later + 1, later, (count - place) * sizeof *later);
  *later = (ps_constraint){node, relation};
  tape->constraint_count++;
  return PS_OK;
}

ps_status ps_tape_finish(ps_tape *tape) {
  int *renamed = PS_NEW(int, (size_t)tape->node_count); // at first: is the node used?
  if (renamed == NULL) return PS_NO_MEMORY;
  for (int i = 0; i < tape->constraint_count; i++) renamed[tape->constraints[i].node] = true;
  for (int i = tape->node_count - 1; i >= 0; i--) {
    int operands[PS_MAX_OPERANDS], count = renamed[i] ? ps_operands(tape->nodes[i], operands) : 0;
    while (count > 0) renamed[operands[--count]] = true;
  }
  int kept = 0;
  for (int i = 0; i < tape->node_count; i++) {
    ps_node node = tape->nodes[i];
    if (!renamed[i] && i >= tape->unknown_count) continue;
    if (ps_uses_a(node)) node.a = renamed[node.a];
    if (ps_uses_b(node)) node.b = renamed[node.b];
    if (node.op == PS_CALL && node.c >= 0) node.c = renamed[node.c];
    renamed[i] = kept;
    tape->nodes[kept++] = node;
  }
  tape->node_count = kept;
  for (int i = 0; i < tape->constraint_count; i++)
    tape->constraints[i].node = renamed[tape->constraints[i].node];
  free(renamed);
  free(tape->builder->slots);
  tape->builder->slots = NULL;
  tape->builder->slot_count = 0;
  PS_TRY(ps_tape_mark_optional(tape));
  return ps_tape_plan_sweeps(tape);
}
