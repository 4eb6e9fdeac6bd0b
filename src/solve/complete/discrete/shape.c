#include "solve/complete/discrete/shape.h"

#include "base/memory.h"
#include "expr/function.h"
#include "solve/complete/discrete/congruence.h"

// Larger systems are too much for the techniques that read shapes, and only cost time here.
enum { MAX_SHAPES = 2000, MAX_SHAPE_NODES = 20000 };

typedef struct {
  const ps_problem *problem;
  const int *nodes; // those that the equation uses, last first
  int node_count;
  uint64_t *unknowns_in, *weight, *reached; // by node
} survey;

static uint64_t unknowns_in(const survey *s, ps_shape *shape, int node) {
  if (node >= s->problem->unknown_count) return s->unknowns_in[node];
  int place = 0;
  while (place < shape->unknown_count && shape->unknowns[place] != node) place++;
  if (place == PS_SHAPE_UNKNOWNS) {
    shape->known = false;
    return 0;
  }
  if (place == shape->unknown_count) shape->unknowns[shape->unknown_count++] = node;
  shape->discrete &= !s->problem->is_real[node];
  return UINT64_C(1) << place;
}

static bool is_erratic(ps_node node) {
  if (node.op != PS_CALL) return false;
  switch (node.function) {
  case PS_FN_mod:
  case PS_FN_is_integer: return true;
  case PS_FN_floor_divide:
  case PS_FN_isqrt:
  case PS_FN_factorial:
  case PS_FN_binomial:
  case PS_FN_nth_prime:
  case PS_FN_prime_pi:
  case PS_FN_next_prime:
  case PS_FN_prev_prime: return false;
  default: return ps_takes_integers(ps_function_at(node.function));
  }
}

static void find_unknowns(const survey *s, ps_shape *shape, int root) {
  for (int k = s->node_count - 1; k >= 0; k--) {
    ps_node node = s->problem->tape->nodes[s->nodes[k]];
    int operands[PS_MAX_OPERANDS], count = ps_operands(node, operands);
    uint64_t set = 0;
    for (int j = 0; j < count; j++) set |= unknowns_in(s, shape, operands[j]);
    s->unknowns_in[s->nodes[k]] = set;
    if (is_erratic(node)) shape->erratic |= set;
  }
  unknowns_in(s, shape, root);
}

// A factor whose residue is 0 is left in its summand, where it may cancel against a divisor.
static uint64_t constant_residue(const ps_tape *tape, int node) {
  if (tape->nodes[node].op != PS_CONSTANT) return PS_NO_RESIDUE;
  uint64_t residue = ps_number_residue(tape->constants[tape->nodes[node].a].number);
  return residue == 0 ? PS_NO_RESIDUE : residue;
}

static void add_weight(const survey *s, int node, uint64_t weight) {
  s->weight[node] = ps_residue_sum(s->weight[node], weight);
  s->reached[node] = true;
}

// Passes a node's weight on to its operands, if the node is linear in them.
static bool pass_weight(const survey *s, ps_node node, uint64_t weight) {
  const ps_tape *tape = s->problem->tape;
  uint64_t by_a = PS_NO_RESIDUE, by_b = 0, minus_one = PS_MODULUS - 1;
  if (node.op == PS_ADD || node.op == PS_SUBTRACT) {
    by_a = 1, by_b = node.op == PS_ADD ? 1 : minus_one;
  } else if (node.op == PS_NEGATE) {
    by_a = minus_one;
  } else if (node.op == PS_MULTIPLY) {
    by_a = constant_residue(tape, node.b);
    if (by_a == PS_NO_RESIDUE) by_a = 0, by_b = constant_residue(tape, node.a);
  } else if (node.op == PS_DIVIDE && constant_residue(tape, node.b) != PS_NO_RESIDUE) {
    by_a = ps_residue_quotient(1, constant_residue(tape, node.b));
  }
  if (by_a == PS_NO_RESIDUE || by_b == PS_NO_RESIDUE) return false;
  if (by_a != 0) add_weight(s, node.a, ps_residue_product(weight, by_a));
  if (by_b != 0) add_weight(s, node.b, ps_residue_product(weight, by_b));
  return true;
}

static void add_group(ps_shape *shape, uint64_t group) {
  for (int g = shape->group_count - 1; g >= 0; g--) {
    if ((shape->groups[g] & group) == 0) continue;
    group |= shape->groups[g];
    shape->groups[g] = shape->groups[--shape->group_count];
  }
  if (group != 0) shape->groups[shape->group_count++] = group;
}

static ps_status find_summands(const survey *s, ps_shape *shape, int root) {
  int candidates = s->node_count + shape->unknown_count;
  shape->summands = PS_NEW(ps_summand, (size_t)candidates);
  if (shape->summands == NULL) return PS_NO_MEMORY;
  s->weight[root] = s->reached[root] = 1;
  for (int k = 0; k < candidates; k++) {
    int node = k < s->node_count ? s->nodes[k] : shape->unknowns[k - s->node_count];
    uint64_t weight = s->weight[node];
    bool reached = s->reached[node];
    s->weight[node] = s->reached[node] = 0;
    if (!reached || pass_weight(s, s->problem->tape->nodes[node], weight)) continue;
    shape->summands[shape->summand_count++] = (ps_summand){node, 0, weight};
    add_group(shape, unknowns_in(s, shape, node));
  }
  for (int k = 0; k < shape->summand_count; k++)
    for (int g = 0; g < shape->group_count; g++)
      if (shape->groups[g] & unknowns_in(s, shape, shape->summands[k].node))
        shape->summands[k].group = g;
  return PS_OK;
}

static void describe_polynomial(const survey *s, ps_shape *shape) {
  const ps_polynomial *polynomial = shape->polynomial;
  int degrees[PS_MAX_TERMS] = {0};
  for (int v = 0; v < polynomial->variable_count; v++) {
    bool is_part = polynomial->variables[v] >= s->problem->unknown_count;
    if (is_part) shape->opaque |= unknowns_in(s, shape, polynomial->variables[v]);
    shape->has_parts |= is_part;
    for (int t = 0; !is_part && t < polynomial->term_count; t++) {
      degrees[t] += polynomial->terms[t].power[v];
      if (degrees[t] > shape->degree) shape->degree = degrees[t];
    }
  }
}

static ps_status find_shape(survey *s, int equation, ps_shape *shape) {
  const ps_tape *tape = s->problem->tape;
  int root = tape->constraints[equation].node;
  s->nodes = ps_tape_sweep(tape, equation);
  for (s->node_count = 0; s->nodes[s->node_count] >= 0; s->node_count++)
    if (s->node_count == MAX_SHAPE_NODES) return PS_OK;
  shape->known = shape->discrete = true;
  find_unknowns(s, shape, root);
  if (!shape->known) *shape = (ps_shape){0};
  if (!shape->discrete || shape->unknown_count == 0) return PS_OK;

  PS_TRY(ps_multiply_out(tape, equation, &shape->polynomial));
  if (shape->polynomial != NULL) describe_polynomial(s, shape);
  return find_summands(s, shape, root);
}

static void find_orderings(ps_shapes *shapes, const ps_problem *problem) {
  const ps_tape *tape = problem->tape;
  for (int i = 0; i < tape->constraint_count; i++) {
    ps_node node = tape->nodes[tape->constraints[i].node];
    if (node.op == PS_SUBTRACT && node.a < tape->unknown_count && node.b < tape->unknown_count &&
        !problem->is_real[node.a] && !problem->is_real[node.b])
      shapes->orderings[shapes->ordering_count++] =
          (ps_ordering){node.a, node.b, tape->constraints[i].relation};
  }
}

ps_status ps_shapes_find(ps_shapes *shapes, const ps_problem *problem, const ps_watch *watch) {
  const ps_tape *tape = problem->tape;
  int count = tape->equation_count < MAX_SHAPES ? tape->equation_count : MAX_SHAPES;
  shapes->shapes = PS_NEW(ps_shape, (size_t)count);
  shapes->orderings = PS_NEW(ps_ordering, (size_t)tape->constraint_count);
  shapes->congruences = PS_NEW(ps_congruence, (size_t)problem->unknown_count);
  uint64_t *by_node = PS_NEW(uint64_t, 3 * (size_t)tape->node_count);
  ps_status status = PS_NO_MEMORY;
  if (shapes->shapes != NULL && shapes->orderings != NULL && shapes->congruences != NULL &&
      by_node != NULL) {
    survey s = {.problem = problem,
                .unknowns_in = by_node,
                .weight = by_node + tape->node_count,
                .reached = by_node + 2 * tape->node_count};
    shapes->shape_count = count;
    find_orderings(shapes, problem);
    status = PS_OK;
    for (int i = 0; i < count && status == PS_OK; i++) {
      status = find_shape(&s, i, &shapes->shapes[i]);
      if (status == PS_OK) status = ps_poll(watch);
    }
  }
  free(by_node);
  if (status == PS_OK) ps_find_congruences(shapes, problem, shapes->congruences);
  return status;
}

void ps_shapes_free(ps_shapes *shapes) {
  for (int i = 0; i < shapes->shape_count; i++) {
    free(shapes->shapes[i].polynomial);
    free(shapes->shapes[i].summands);
  }
  free(shapes->shapes);
  free(shapes->orderings);
  free(shapes->congruences);
}
