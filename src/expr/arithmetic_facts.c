#include "expr/arithmetic_facts.h"

#include "expr/function.h"

bool ps_has_whole_variables(const ps_expander *e, const ps_enclosure *enclosure, ps_poly a) {
  const bool *whole = enclosure->whole;
  for (unsigned set = ps_poly_variables(a); set != 0; set &= set - 1) {
    int index = e->variables[__builtin_ctz(set)];
    ps_node node = e->tape->nodes[index];
    if (node.op == PS_POWER ? !whole[node.a] || !whole[node.b] || enclosure->range[node.b].lo < 0
                            : !whole[index])
      return false;
  }
  return true;
}

// a / b is whole.
static void read_quotient(ps_expander *e, int a, int b, ps_fact *fact) {
  ps_ratio top = ps_expander_ratio(e, a);
  if (e->ring.failed) return;
  ps_ratio bottom = ps_expander_ratio(e, b);
  *fact = (ps_fact){PS_IS_MULTIPLE, ps_poly_product(&e->ring, top.top, bottom.bottom),
                    ps_poly_product(&e->ring, top.bottom, bottom.top), 0};
}

// If the fact says that a % b = r, it becomes: b divides a - r.
static void read_remainder(ps_expander *e, ps_fact *fact) {
  ps_poly_ring *ring = &e->ring;
  ps_poly equation = fact->value, a, b;
  for (unsigned set = ps_poly_variables(equation); set != 0; set &= set - 1) {
    int v = __builtin_ctz(set);
    ps_node node = e->tape->nodes[e->variables[v]];
    if (!ps_calls(node, PS_FN_mod) || ps_poly_degree(equation, v) != 1) continue;
    ps_int128 a_bottom = 0, b_bottom = 0;
    if (ps_expander_whole_multiple(e, node.a, &a, &a_bottom) && a_bottom == 1 &&
        ps_expander_whole_multiple(e, node.b, &b, &b_bottom) && b_bottom == 1) {
      ps_poly one = ps_poly_constant(ring, 1);
      *fact = (ps_fact){PS_IS_MULTIPLE, ps_poly_substitute(ring, equation, v, a, one),
                        ps_poly_product(ring, b, ps_poly_coefficient(ring, equation, v, 1)), 0};
    }
    return;
  }
}

static bool read_condition(ps_expander *e, const ps_enclosure *enclosure, ps_node node,
                           ps_fact *fact) {
  ps_int128 bottom;
  switch (node.function) {
  case PS_FN_divides: read_quotient(e, node.b, node.a, fact); return true;
  case PS_FN_is_integer: {
    ps_ratio value = ps_expander_ratio(e, node.a);
    *fact = (ps_fact){PS_IS_MULTIPLE, value.top, value.bottom, 0};
    return true;
  }
  case PS_FN_is_square: // and so is its multiple by a square
    fact->kind = PS_IS_SQUARE;
    if (!ps_expander_whole_multiple(e, node.a, &fact->value, &bottom)) return false;
    fact->value = ps_poly_product(&e->ring, fact->value, ps_poly_constant(&e->ring, bottom));
    return true;
  case PS_FN_is_prime:
    *fact = (ps_fact){PS_IS_PRIME, .least = enclosure->range[node.a].lo};
    if (!ps_expander_whole_multiple(e, node.a, &fact->value, &bottom)) return false;
    fact->divisor = ps_poly_constant(&e->ring, bottom);
    return true;
  default: return false;
  }
}

bool ps_read_fact(ps_expander *e, const ps_enclosure *enclosure, ps_constraint constraint,
                  ps_fact *fact) {
  ps_node node = e->tape->nodes[constraint.node];
  *fact = (ps_fact){.kind = PS_IS_ZERO};
  if (constraint.relation == PS_EQUAL) {
    fact->value = ps_expander_numerator(e, constraint.node);
    if (!e->ring.failed) read_remainder(e, fact);
  } else if (constraint.relation != PS_UNEQUAL || node.op != PS_CALL ||
             !read_condition(e, enclosure, node, fact)) {
    return false;
  }
  return !e->ring.failed && ps_has_whole_variables(e, enclosure, fact->value) &&
         ps_has_whole_variables(e, enclosure, fact->divisor);
}
