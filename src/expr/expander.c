#include "expr/expander.h"

#include "base/memory.h"
#include "expr/function.h"

enum { MAX_DEPTH = 400 }; // of the recursion, for small stacks
enum { MOST_CHOSEN = 6 }; // a binomial of higher degree is easier as a whole

ps_expander *ps_expander_new(const ps_tape *tape) {
  ps_expander *e = PS_NEW(ps_expander, 1);
  if (e != NULL) e->tape = tape;
  return e;
}

void ps_expander_free(ps_expander *e) {
  if (e != NULL) ps_arena_free(&e->ring.arena);
  free(e);
}

static ps_ratio reduced(ps_poly_ring *ring, ps_poly top, ps_poly bottom) {
  ps_int128 common = ps_poly_content(top, ps_poly_content(bottom, 0));
  return (ps_ratio){ps_poly_divided(ring, top, common), ps_poly_divided(ring, bottom, common)};
}

static ps_ratio ratio_sum(ps_poly_ring *ring, ps_ratio a, ps_ratio b, int sign) {
  ps_poly one = ps_poly_constant(ring, 1);
  if (ps_poly_cross(ring, a.bottom, one, -1, b.bottom, one).count == 0)
    return reduced(ring, ps_poly_cross(ring, a.top, one, sign, b.top, one), a.bottom);
  return reduced(ring, ps_poly_cross(ring, a.top, b.bottom, sign, b.top, a.bottom),
                 ps_poly_product(ring, a.bottom, b.bottom));
}

static ps_ratio ratio_product(ps_poly_ring *ring, ps_ratio a, ps_ratio b) {
  ps_poly top = ps_poly_product(ring, a.top, b.top);
  return reduced(ring, top, ps_poly_product(ring, a.bottom, b.bottom));
}

static ps_ratio variable(ps_expander *e, int node) {
  int v = 0;
  while (v < e->variable_count && e->variables[v] != node) v++;
  e->ring.failed |= v == PS_MAX_VARIABLES;
  if (e->ring.failed) return (ps_ratio){0};
  if (v == e->variable_count) e->variables[e->variable_count++] = node;
  return (ps_ratio){ps_poly_monomial(&e->ring, v, 1), ps_poly_constant(&e->ring, 1)};
}

static ps_ratio expand(ps_expander *e, int index, int depth);

// k, if the node is binomial(n, k) for a small constant k; otherwise -1.
static int chosen_count(const ps_tape *tape, ps_node node) {
  if (!ps_calls(node, PS_FN_binomial) || tape->nodes[node.b].op != PS_CONSTANT) return -1;
  for (int k = 0; k <= MOST_CHOSEN; k++)
    if (ps_number_is(tape->constants[tape->nodes[node.b].a].number, k)) return k;
  return -1;
}

static ps_ratio binomial(ps_poly_ring *ring, ps_ratio n, int k) {
  ps_poly one = ps_poly_constant(ring, 1);
  ps_ratio product = {one, one};
  for (int i = 0; i < k; i++) {
    ps_ratio factor = ratio_sum(ring, n, (ps_ratio){ps_poly_constant(ring, i), one}, -1);
    product = ratio_product(ring, product, factor);
    product = ratio_product(ring, product, (ps_ratio){one, ps_poly_constant(ring, i + 1)});
  }
  return product;
}

static ps_ratio expand_afresh(ps_expander *e, int index, int depth) {
  ps_poly_ring *ring = &e->ring;
  ps_node node = e->tape->nodes[index];
  ps_int128 top, bottom;
  if (node.op == PS_CONSTANT) {
    ps_number number = e->tape->constants[node.a].number;
    if (number.kind == PS_RATIONAL && ps_rational_parts(number.exact, &top, &bottom))
      return (ps_ratio){ps_poly_constant(ring, top), ps_poly_constant(ring, bottom)};
  }
  int chosen = chosen_count(e->tape, node);
  if (chosen >= 0) return binomial(ring, expand(e, node.a, depth + 1), chosen);
  if (!ps_uses_a(node) || node.op == PS_POWER || node.op == PS_CALL) return variable(e, index);

  ps_ratio a = expand(e, node.a, depth + 1), b = ps_uses_b(node) ? expand(e, node.b, depth + 1) : a;
  switch (node.op) {
  case PS_ADD: return ratio_sum(ring, a, b, 1);
  case PS_SUBTRACT: return ratio_sum(ring, a, b, -1);
  case PS_MULTIPLY: return ratio_product(ring, a, b);
  case PS_DIVIDE: return ratio_product(ring, a, (ps_ratio){b.bottom, b.top});
  case PS_WHOLE_POWER:
    return (ps_ratio){ps_poly_power(ring, a.top, node.b), ps_poly_power(ring, a.bottom, node.b)};
  default: return (ps_ratio){ps_poly_divided(ring, a.top, -1), a.bottom};
  }
}

static ps_ratio expand(ps_expander *e, int index, int depth) {
  for (int i = 0; i < e->expanded_count; i++)
    if (e->expanded_nodes[i] == index) return e->expanded[i];
  ps_ratio result = {0};
  e->ring.failed |= depth > MAX_DEPTH;
  if (!e->ring.failed) result = expand_afresh(e, index, depth);
  e->ring.failed |= e->expanded_count == PS_MAX_EXPANDED;
  if (e->ring.failed) return result;
  e->expanded_nodes[e->expanded_count] = index;
  e->expanded[e->expanded_count++] = result;
  return result;
}

ps_ratio ps_expander_ratio(ps_expander *e, int node) {
  e->ring.failed = false;
  e->expanded_count = 0;
  return expand(e, node, 0);
}

bool ps_expander_whole_multiple(ps_expander *e, int node, ps_poly *top, ps_int128 *bottom) {
  ps_ratio value = ps_expander_ratio(e, node);
  if (e->ring.failed || value.bottom.count != 1 || ps_poly_variables(value.bottom) != 0)
    return false;
  int sign = value.bottom.terms[0].coefficient < 0 ? -1 : 1;
  *top = ps_poly_divided(&e->ring, value.top, sign);
  *bottom = sign * value.bottom.terms[0].coefficient;
  return !e->ring.failed;
}

// The square of a node that is sqrt u, u^(1/2) or |u|.
static bool square_of(ps_expander *e, int index, ps_ratio *square) {
  ps_node node = e->tape->nodes[index];
  bool is_root = ps_calls(node, PS_FN_sqrt);
  if (node.op == PS_POWER && e->tape->nodes[node.b].op == PS_CONSTANT) {
    ps_interval exponent = e->tape->constants[e->tape->nodes[node.b].a].range;
    is_root = exponent.lo == 0.5 && exponent.hi == 0.5;
  }
  if (!is_root && !ps_calls(node, PS_FN_abs)) return false;
  *square = expand(e, node.a, 0);
  if (!is_root) *square = ratio_product(&e->ring, *square, *square);
  return true;
}

// a(s) a(-s) holds only even powers of s, and s^2 is known.
static ps_poly without_root(ps_poly_ring *ring, ps_poly a, int s, ps_ratio square) {
  bool any_odd = false;
  for (int i = 0; i < a.count; i++) {
    ps_term term = a.terms[i];
    if (term.power[s] % 2 == 1) term.coefficient = -term.coefficient, any_odd = true;
    ps_poly_collect(ring, term);
  }
  ps_poly conjugate = ps_poly_collected(ring);
  if (any_odd) a = ps_poly_product(ring, a, conjugate);
  for (int i = 0; i < a.count; i++) {
    ps_term term = a.terms[i];
    term.power[s] /= 2;
    ps_poly_collect(ring, term);
  }
  return ps_poly_substitute(ring, ps_poly_collected(ring), s, square.top, square.bottom);
}

ps_poly ps_expander_numerator(ps_expander *e, int node) {
  ps_poly a = ps_expander_ratio(e, node).top;
  ps_ratio square;
  for (int s = 0; s < e->variable_count && !e->ring.failed; s++)
    if (ps_poly_degree(a, s) > 0 && square_of(e, e->variables[s], &square))
      a = without_root(&e->ring, a, s, square);
  return ps_poly_divided(&e->ring, a, ps_poly_content(a, 0));
}
