#include "expr/writer.h"

#include "expr/builder.h"
#include "number/big.h"

ps_writer ps_writer_new(int unknown_count) {
  ps_tape *tape = ps_tape_new(unknown_count);
  return (ps_writer){tape, tape != NULL ? PS_OK : PS_NO_MEMORY};
}

ps_status ps_writer_finish(ps_writer *w) {
  if (w->status == PS_OK) w->status = ps_tape_finish(w->tape);
  return w->status;
}

ps_arena *ps_writer_arena(const ps_writer *w) { return &w->tape->builder->arithmetic.arena; }

int ps_write_number(ps_writer *w, ps_rational value) {
  int node = 0;
  if (w->status == PS_OK)
    w->status = ps_tape_store_constant(w->tape, ps_exactly(value), ps_rational_value(value), &node);
  return node;
}

int ps_write_binary(ps_writer *w, ps_op op, int a, int b) {
  int node = 0;
  if (w->status == PS_OK) w->status = ps_tape_binary(w->tape, op, a, b, &node);
  return node;
}

int ps_write_binary_call(ps_writer *w, int function, int a, int b) {
  int node = 0;
  if (w->status == PS_OK) w->status = ps_tape_call(w->tape, function, (int[]){a, b}, &node);
  return node;
}

int ps_write_call(ps_writer *w, int function, int a) {
  return ps_write_binary_call(w, function, a, -1);
}

void ps_write_constraint(ps_writer *w, int node, ps_relation relation) {
  if (w->status == PS_OK) w->status = ps_tape_require(w->tape, node, relation);
}

int ps_write_node(ps_writer *w, const ps_tape *from, int index, const int *map) {
  if (w->status != PS_OK) return 0;
  ps_node node = from->nodes[index];
  int operands[PS_MAX_OPERANDS], copy = 0;
  for (int k = ps_operands(node, operands); k-- > 0;) operands[k] = map[operands[k]];
  switch (node.op) {
  case PS_CONSTANT:
    w->status = ps_tape_store_constant(w->tape, from->constants[node.a].number,
                                       from->constants[node.a].value, &copy);
    return copy;
  case PS_CALL: w->status = ps_tape_call(w->tape, node.function, operands, &copy); return copy;
  case PS_NEGATE: w->status = ps_tape_negate(w->tape, operands[0], &copy); return copy;
  case PS_WHOLE_POWER:
    return ps_write_binary(w, PS_POWER, operands[0], ps_write_number(w, ps_integer(node.b)));
  default: return ps_write_binary(w, node.op, operands[0], operands[1]);
  }
}

void ps_write_nodes(ps_writer *w, const ps_tape *from, int *map) {
  for (int i = from->unknown_count; i < from->node_count; i++)
    map[i] = ps_write_node(w, from, i, map);
}

void ps_write_constraints(ps_writer *w, const ps_tape *from, const int *map) {
  for (int c = 0; c < from->constraint_count; c++)
    ps_write_constraint(w, map[from->constraints[c].node], from->constraints[c].relation);
}

// A sum under way. -1 stands for no node.
typedef struct {
  int added, subtracted;
} sides;

static int join(ps_writer *w, ps_op op, int a, int b) {
  return a < 0 ? b : b < 0 ? a : ps_write_binary(w, op, a, b);
}

static void add_term(ps_writer *w, sides *sum, ps_rational weight, int node) {
  if (w->status != PS_OK) return;
  bool negative = ps_rational_sign(weight) < 0;
  if (negative) weight = ps_rational_negated(ps_writer_arena(w), weight);
  if (node < 0 || !ps_rational_equal(weight, ps_integer(1)))
    node = join(w, PS_MULTIPLY, ps_write_number(w, weight), node);
  int *side = negative ? &sum->subtracted : &sum->added;
  *side = join(w, PS_ADD, *side, node);
}

static int total(ps_writer *w, sides sum) {
  if (sum.added < 0) sum.added = ps_write_number(w, ps_integer(0));
  return join(w, PS_SUBTRACT, sum.added, sum.subtracted);
}

int ps_write_form(ps_writer *w, const ps_linear_form *form) {
  sides sum = {-1, -1};
  for (const ps_multiple *term = form->terms; term < form->terms + form->count; term++)
    if (ps_rational_sign(term->weight) != 0 || term->atom >= form->tape->unknown_count)
      add_term(w, &sum, term->weight, term->atom);
  if (ps_rational_sign(form->constant) != 0) add_term(w, &sum, form->constant, -1);
  return total(w, sum);
}

int ps_write_poly(ps_writer *w, ps_poly a, const int *variables) {
  sides sum = {-1, -1};
  for (const ps_term *term = a.terms; term < a.terms + a.count && w->status == PS_OK; term++) {
    int monomial = -1;
    for (int v = 0; v < PS_MAX_VARIABLES; v++) {
      if (term->power[v] == 0) continue;
      int power = ps_write_number(w, ps_integer(term->power[v]));
      monomial = join(w, PS_MULTIPLY, monomial, ps_write_binary(w, PS_POWER, variables[v], power));
    }
    add_term(w, &sum, ps_big_from_wide(ps_writer_arena(w), term->coefficient), monomial);
  }
  return total(w, sum);
}
