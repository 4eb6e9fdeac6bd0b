// Each node of the tape is read as a multiple of a power of a vertex, or as a sum that is still
// open. A sum is written out, from the top down, only when something nonlinear needs its value.
#include "expr/network.h"

#include "base/memory.h"
#include "expr/interval_operation.h"
#include "expr/network_store.h"

enum {
  MIXED = -2,
  LONG_SUM = 48,       // nodes: a shared sum that is longer is worked out once, and not merged
  MAX_POWER = 1 << 20, // as on the tape
};

typedef struct {
  ps_power_term term; // of an open sum: the vertex in all its terms, or MIXED, and its degree
  bool is_open, feeds_nonlinear;
  int size, uses;
  int vertex; // one more than the vertex that has the node's value, once there is one
} reading;

// An open sum's node, times a term.
typedef struct {
  int node;
  ps_power_term times;
} part;

typedef struct {
  ps_network_store store;
  const ps_tape *tape;
  ps_cursor *cursor;
  reading *read;
  ps_interval *constant; // by node, for those that are
  part *parts;
  ps_power_term *terms;
  size_t part_capacity, term_capacity;
  int one; // the vertex
} builder;

static ps_power_term constant_term(ps_interval x) { return (ps_power_term){x, -1, 0}; }
static ps_power_term plain_term(int vertex) { return (ps_power_term){ps_just(1), vertex, 1}; }
static bool is_constant(const reading *r) { return !r->is_open && r->term.power == 0; }

static int common_vertex(int a, int b) { return a == -1 || a == b ? b : b == -1 ? a : MIXED; }

static ps_power_term product_of(ps_power_term a, ps_power_term b) {
  return (ps_power_term){ps_coefficient_product(a.factor, b.factor),
                         common_vertex(a.vertex, b.vertex), a.power + b.power};
}

static ps_power_term reciprocal_of(const reading *r) {
  ps_interval x = r->term.factor;
  bool exact = x.lo == x.hi && fma(x.lo, 1 / x.lo, -1) == 0;
  return constant_term(exact ? ps_just(1 / x.lo) : ps_reciprocal(x));
}

// Replaces an open part by those of its operands, and returns their number.
static int open_up(const builder *b, part whole, part *parts) {
  ps_node node = b->tape->nodes[whole.node];
  ps_power_term negated = whole.times;
  negated.factor = ps_negated(negated.factor);
  if (node.op == PS_MULTIPLY && !b->read[node.a].is_open)
    node = (ps_node){.op = node.op, node.b, node.a};
  parts[0] = (part){node.a, node.op == PS_NEGATE ? negated : whole.times};
  parts[1] = (part){node.b, node.op == PS_SUBTRACT ? negated : whole.times};
  if (node.op == PS_MULTIPLY) parts[0].times = product_of(whole.times, b->read[node.b].term);
  if (node.op == PS_DIVIDE)
    parts[0].times = product_of(whole.times, reciprocal_of(&b->read[node.b]));
  return node.op == PS_ADD || node.op == PS_SUBTRACT ? 2 : 1;
}

static ps_status vertex_of(builder *b, int node, int *vertex) {
  size_t parts = 1, terms = 0;
  *vertex = b->read[node].vertex - 1;
  if (*vertex >= 0) return PS_OK;
  PS_TRY(PS_RESERVE(b->parts, b->part_capacity, 1));
  b->parts[0] = (part){node, constant_term(ps_just(1))};
  while (parts > 0) {
    PS_TRY(PS_RESERVE(b->parts, b->part_capacity, parts + 1));
    PS_TRY(PS_RESERVE(b->terms, b->term_capacity, terms + 1));
    part top = b->parts[--parts];
    if (b->read[top.node].is_open)
      parts += (size_t)open_up(b, top, b->parts + parts);
    else
      b->terms[terms++] = product_of(top.times, b->read[top.node].term);
  }
  PS_TRY(ps_store_sum(&b->store, b->terms, terms, vertex));
  b->read[node].vertex = *vertex + 1;
  return PS_OK;
}

// The node as a multiple of a vertex.
static ps_status factor_out(builder *b, int node, ps_power_term *term) {
  *term = b->read[node].term;
  if (b->read[node].is_open || ps_holds(term->factor, 0)) {
    *term = plain_term(0);
    return vertex_of(b, node, &term->vertex);
  }
  int power = term->power;
  term->power = 1;
  if (power > 0) return ps_store_power(&b->store, term->vertex, power, &term->vertex);
  if (b->one < 0)
    PS_TRY(ps_store_vertex(&b->store, (ps_vertex){PS_SUM_VERTEX, .constant = ps_just(1)}, &b->one));
  term->vertex = b->one;
  return PS_OK;
}

static ps_status read_nonlinear(builder *b, ps_node node, ps_power_term *term) {
  *term = plain_term(0);
  if (node.op == PS_MULTIPLY || node.op == PS_DIVIDE) {
    ps_power_term left, right;
    PS_TRY(factor_out(b, node.a, &left));
    PS_TRY(factor_out(b, node.b, &right));
    if (node.op == PS_DIVIDE) right.factor = reciprocal_of(&(reading){.term = right}).factor;
    term->factor = ps_coefficient_product(left.factor, right.factor);
    node.a = left.vertex, node.b = right.vertex;
    return ps_store_operation(&b->store, node, &term->vertex);
  }
  PS_TRY(vertex_of(b, node.a, &node.a));
  if (node.op == PS_WHOLE_POWER) {
    *term = node.b == 0 ? constant_term(ps_just(1)) : (ps_power_term){ps_just(1), node.a, node.b};
    return PS_OK;
  }
  if (ps_uses_b(node)) PS_TRY(vertex_of(b, node.b, &node.b));
  if (node.op == PS_CALL && node.c >= 0) PS_TRY(vertex_of(b, node.c, &node.c));
  return ps_store_operation(&b->store, node, &term->vertex);
}

// Sums, multiples, and products within one polynomial as Horner's rule writes it, need no vertex.
static bool read_linear(builder *b, ps_node node, reading *r) {
  reading left = b->read[node.a],
          right = ps_uses_b(node) ? b->read[node.b] : (reading){.term = constant_term(ps_just(-1))};
  bool is_open = left.is_open || right.is_open;
  if (node.op == PS_DIVIDE) {
    if (!is_constant(&right) || ps_holds(right.term.factor, 0)) return false;
    right.term = reciprocal_of(&right);
  }
  r->term = product_of(left.term, right.term);
  if (node.op == PS_ADD || node.op == PS_SUBTRACT) {
    is_open = true;
    r->term.power = left.term.power > right.term.power ? left.term.power : right.term.power;
  } else if (node.op == PS_WHOLE_POWER) {
    if (is_open || node.b == 0 || (int64_t)left.term.power * node.b > MAX_POWER) return false;
    bool is_plain = left.term.factor.lo == 1 && left.term.factor.hi == 1;
    r->term = (ps_power_term){is_plain ? ps_just(1) : ps_whole_power(left.term.factor, node.b),
                              left.term.vertex, left.term.power * node.b};
  } else if (node.op == PS_POWER || node.op == PS_CALL) {
    return false;
  } else if (!is_constant(&left) && !is_constant(&right)) {
    if (r->term.vertex == MIXED || (left.is_open && right.is_open) ||
        r->term.power > (is_open ? PS_GROUPED_DEGREE : MAX_POWER))
      return false;
  }
  r->is_open = is_open;
  r->size = is_open ? 1 + left.size + right.size : 0;
  return true;
}

static bool read_constant(builder *b, int i) {
  const ps_node *node = &b->tape->nodes[i];
  int operands[PS_MAX_OPERANDS];
  for (int k = ps_operands(*node, operands) - 1; k >= 0; k--)
    if (!is_constant(&b->read[operands[k]])) return false;
  ps_trouble trouble = PS_SMOOTH;
  ps_interval x = node->op == PS_CONSTANT
                      ? b->tape->constants[node->a].range
                      : ps_operation_range(b->cursor, node, b->constant, NULL, &trouble);
  b->read[i].term = constant_term(x);
  return trouble == PS_SMOOTH && !ps_is_empty(x);
}

static ps_status read_node(builder *b, int i) {
  const ps_tape *tape = b->tape;
  ps_node node = tape->nodes[i];
  reading *r = &b->read[i];
  bool is_logic =
      node.op == PS_CALL && (tape->optional[node.a] || (node.b >= 0 && tape->optional[node.b]));
  ps_values values = node.op == PS_CALL ? ps_function_at(node.function)->values : PS_REAL_VALUES;
  if (values != PS_REAL_VALUES && values != PS_KEEPS_WHOLE) b->store.network->is_faithful = false;
  if (node.op == PS_UNKNOWN || is_logic) {
    r->term = plain_term(0);
    return ps_store_vertex(&b->store, (ps_vertex){.kind = PS_FREE_VERTEX}, &r->term.vertex);
  }
  if (!read_constant(b, i) && !read_linear(b, node, r)) PS_TRY(read_nonlinear(b, node, &r->term));
  b->constant[i] = r->term.factor;
  if (!r->is_open || r->uses < 2 ||
      (r->size <= LONG_SUM && !(r->feeds_nonlinear && r->term.vertex == MIXED)))
    return PS_OK;
  int vertex;
  PS_TRY(vertex_of(b, i, &vertex));
  r->term = plain_term(vertex), r->is_open = false, r->size = 0;
  return PS_OK;
}

static void count_uses(builder *b) {
  const ps_tape *tape = b->tape;
  for (int i = 0; i < tape->node_count; i++) {
    ps_node node = tape->nodes[i];
    bool is_linear = ps_is_linear_at(tape, i);
    int operands[PS_MAX_OPERANDS];
    for (int k = ps_operands(node, operands) - 1; k >= 0; k--)
      b->read[operands[k]].uses++, b->read[operands[k]].feeds_nonlinear |= !is_linear;
  }
}

static ps_status build(builder *b) {
  const ps_tape *tape = b->tape;
  ps_network *network = b->store.network;
  count_uses(b);
  for (int i = 0; i < tape->node_count; i++)
    if (i < tape->unknown_count || !tape->optional[i]) PS_TRY(read_node(b, i));
  for (int c = 0; c < tape->constraint_count; c++) {
    ps_relation relation = tape->constraints[c].relation;
    network->is_faithful &= relation == PS_EQUAL || relation == PS_LESS_OR_EQUAL;
    if (relation == PS_UNEQUAL) continue;
    int index;
    PS_TRY(vertex_of(b, tape->constraints[c].node, &index));
    ps_vertex *vertex = &network->vertices[index];
    if (ps_is_constrained(vertex)) continue; // equations come first
    vertex->allowed = (ps_interval){relation == PS_EQUAL ? 0 : -INFINITY, 0};
    vertex->constraint = c;
  }
  return b->cursor->status;
}

ps_status ps_network_init(ps_network *network, const ps_tape *tape, ps_cursor *cursor) {
  *network = (ps_network){.unknown_count = tape->unknown_count, .is_faithful = true};
  builder b = {{.network = network},
               tape,
               cursor,
               PS_NEW(reading, (size_t)tape->node_count),
               PS_NEW(ps_interval, (size_t)tape->node_count),
               .one = -1};
  ps_status status = b.read == NULL || b.constant == NULL ? PS_NO_MEMORY : build(&b);
  free(b.store.links);
  free(b.read);
  free(b.constant);
  free(b.parts);
  free(b.terms);
  return status;
}

void ps_network_free(ps_network *network) {
  free(network->vertices);
  free(network->terms);
  free(network->polynomials);
}
