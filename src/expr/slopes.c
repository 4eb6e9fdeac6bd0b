// Bounds on the equations' slopes over a box, by a backward sweep of each.
#include "expr/enclosure.h"
#include "expr/interval_operation.h"

// b a^(b - 1), where y is a^b.
static ps_interval power_slopes(ps_interval a, ps_interval b, ps_interval y) {
  if (!ps_holds(a, 0)) return ps_product(ps_product(b, y), ps_reciprocal(a));
  if (b.lo != b.hi || b.lo != floor(b.lo) || b.lo < 0 || b.lo > INT32_MAX) return PS_ALL_REALS;
  return b.lo == 0 ? b : ps_scaled(ps_whole_power(a, (int)b.lo - 1), b.lo);
}

void ps_operation_slopes(ps_cursor *cursor, ps_node node, const ps_interval *range, ps_interval y,
                         ps_interval *by_a, ps_interval *by_b) {
  ps_interval a = range[node.a], b = ps_uses_b(node) ? range[node.b] : y;
  switch (node.op) {
  case PS_ADD: *by_a = *by_b = ps_just(1); break;
  case PS_SUBTRACT: *by_a = ps_just(1), *by_b = ps_just(-1); break;
  case PS_NEGATE: *by_a = ps_just(-1); break;
  case PS_MULTIPLY: *by_a = b, *by_b = a; break;
  case PS_DIVIDE:
    *by_a = ps_reciprocal(b);
    *by_b = ps_negated(ps_product(y, *by_a));
    break;
  case PS_POWER:
    *by_a = power_slopes(a, b, y);
    *by_b = a.lo > 0 ? ps_product(y, ps_logarithm(a, &(ps_trouble){PS_SMOOTH})) : PS_ALL_REALS;
    break;
  case PS_WHOLE_POWER:
    *by_a = node.b == 0 ? ps_just(0) : ps_scaled(ps_whole_power(a, node.b - 1), node.b);
    break;
  default:
    *by_a = ps_call_slopes(cursor, node, range, y, 0);
    if (ps_uses_b(node)) *by_b = ps_call_slopes(cursor, node, range, y, 1);
  }
}

static ps_interval mean(ps_interval x, ps_interval y) { return ps_scaled(ps_sum(x, y), 0.5); }

// (a^n - c^n) / (a - c), by Horner's rule.
static ps_interval power_secant(ps_interval a, ps_interval c, int n) {
  ps_interval total = ps_just(1), power = ps_just(1);
  for (int k = 1; k < n; k++) {
    power = ps_product(power, c);
    total = ps_sum(ps_product(total, a), power);
  }
  return total;
}

// A secant from the centre varies about half as much as the derivative does.
static void narrow_to_secants(ps_enclosure *enclosure, const ps_interval *at_centre, int i) {
  ps_node node = enclosure->tape->nodes[i];
  ps_interval a = enclosure->range[node.a], c = at_centre[node.a];
  ps_interval *by_a = &enclosure->slope_a[i], *by_b = &enclosure->slope_b[i];
  if (node.op == PS_MULTIPLY) {
    *by_a = mean(*by_a, at_centre[node.b]);
    *by_b = mean(a, c);
  } else if (node.op == PS_DIVIDE) {
    *by_b = ps_negated(ps_product(at_centre[i], *by_a));
  } else if (node.op == PS_WHOLE_POWER && node.b >= 2 && node.b <= 16) {
    *by_a = ps_meet(*by_a, power_secant(a, c, node.b));
  } else if (node.op == PS_CALL && ps_function_at(node.function)->secants != NULL) {
    *by_a = ps_meet(*by_a, ps_function_at(node.function)->secants(mean(a, c), ps_difference(a, c)));
  }
}

static bool is_exactly(ps_interval x, double value) { return x.lo == value && x.hi == value; }

// Sums pass their weight on unchanged, which keeps linear parts exact.
static void add_share(ps_interval *total, ps_interval weight, ps_interval slope) {
  ps_interval share = is_exactly(slope, 1)    ? weight
                      : is_exactly(slope, -1) ? ps_negated(weight)
                                              : ps_product(weight, slope);
  *total = is_exactly(*total, 0) ? share : ps_sum(*total, share);
}

void ps_enclosure_slopes(ps_enclosure *enclosure, const ps_interval *at_centre) {
  const ps_tape *tape = enclosure->tape;
  for (int i = 0; i < tape->node_count; i++) {
    if (!ps_uses_a(tape->nodes[i]) || ps_is_empty(enclosure->range[i])) continue;
    ps_operation_slopes(enclosure->cursor, tape->nodes[i], enclosure->range, enclosure->range[i],
                        &enclosure->slope_a[i], &enclosure->slope_b[i]);
    if (at_centre != NULL) narrow_to_secants(enclosure, at_centre, i);
  }
}

void ps_enclosure_gradient(ps_enclosure *enclosure, int equation) {
  const ps_tape *tape = enclosure->tape;
  ps_interval *adjoint = enclosure->adjoint; // zero between sweeps
  adjoint[tape->constraints[equation].node] = ps_just(1);
  for (const int *i = ps_tape_sweep(tape, equation); *i >= 0; i++) {
    ps_node node = tape->nodes[*i];
    ps_interval weight = adjoint[*i];
    if (is_exactly(weight, 0)) continue;
    adjoint[*i] = ps_just(0);
    if (ps_uses_a(node)) add_share(&adjoint[node.a], weight, enclosure->slope_a[*i]);
    if (ps_uses_b(node)) add_share(&adjoint[node.b], weight, enclosure->slope_b[*i]);
  }
}
