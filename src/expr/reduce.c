#include "expr/reduce.h"

#include "base/memory.h"
#include "number/factorial.h"

// Each storey of a tower of powers is a recursive call. The totients of a word reach 1 by then.
enum { MAX_DEPTH = 64 };
enum { FACTOR_BITS_PER_NANOSECOND = 32 }; // of the modulus, for each factor of a factorial

// A node's value is a fraction whose bottom is known exactly, and whose top only modulo m.
typedef struct {
  int node;
  ps_big top, bottom;
} part;

typedef struct {
  ps_exact_call *call;
  ps_arena *arena;
  const ps_node *nodes;
  const ps_number *numbers;
  int depth;
  part *parts; // the inexact nodes that the value is built from, in the tape's order
  size_t count, capacity;
  ps_big m;
} reduction;

static bool reduce(ps_exact_call *call, int node, ps_rational divisor, int depth,
                   ps_rational *rest);

static bool succeeds(ps_exact_call *call, ps_status status) {
  if (status != PS_OK && status != PS_OUT_OF_RANGE) call->status = status;
  return status == PS_OK;
}

static ps_rational modulo(ps_arena *arena, ps_rational a, ps_rational b) {
  if (ps_rational_is_whole(a) && ps_rational_is_whole(b)) return ps_big_modulo(arena, a, b);
  ps_rational times = ps_rational_floor(arena, ps_rational_quotient(arena, a, b));
  return ps_rational_difference(arena, a, ps_rational_product(arena, b, times));
}

static bool is_natural(ps_number n) {
  return ps_number_is_whole(n) && ps_rational_sign(n.exact) >= 0;
}

// How many of its operands are reduced with a node, or -1 if it has no rule.
static int reduced_operands(const reduction *r, ps_node node) {
  switch (node.op) {
  case PS_ADD:
  case PS_SUBTRACT:
  case PS_MULTIPLY: return 2;
  case PS_NEGATE:
  case PS_WHOLE_POWER: return 1;
  case PS_POWER:
    return r->numbers[node.b].kind == PS_INEXACT || is_natural(r->numbers[node.b]) ? 1 : -1;
  case PS_DIVIDE: return r->numbers[node.b].kind == PS_RATIONAL ? 1 : -1;
  case PS_CALL: break;
  default: return -1;
  }
  ps_number a = r->numbers[node.a];
  if (node.function == PS_FN_abs) return a.kind == PS_INEXACT && !ps_holds(a.range, 0) ? 1 : -1;
  if (node.function == PS_FN_factorial) return is_natural(a) ? 0 : -1;
  return node.function == PS_FN_floor_divide && r->numbers[node.b].kind == PS_RATIONAL ? 0 : -1;
}

static bool include(reduction *r, int node) {
  if (r->numbers[node].kind != PS_INEXACT) return r->numbers[node].kind == PS_RATIONAL;
  if (r->call->reducer->seen[node]) return true;
  if (!succeeds(r->call, PS_RESERVE(r->parts, r->capacity, r->count + 1))) return false;
  r->parts[r->count++] = (part){.node = node};
  return r->call->reducer->seen[node] = true;
}

static int by_node(const void *a, const void *b) {
  return ((const part *)a)->node - ((const part *)b)->node;
}

static bool collect(reduction *r, int root) {
  bool possible = include(r, root);
  for (size_t i = 0; possible && i < r->count; i++) {
    ps_node node = r->nodes[r->parts[i].node];
    int count = reduced_operands(r, node);
    possible = count >= 0 && (count < 1 || include(r, node.a)) && (count < 2 || include(r, node.b));
  }
  for (size_t i = 0; i < r->count; i++) r->call->reducer->seen[r->parts[i].node] = false;
  if (r->count > 1) qsort(r->parts, r->count, sizeof *r->parts, by_node);
  return possible && r->count > 0;
}

static part part_of(const reduction *r, int node) {
  ps_number exact = r->numbers[node];
  if (exact.kind == PS_INEXACT)
    return *(const part *)bsearch(&(part){.node = node}, r->parts, r->count, sizeof *r->parts,
                                  by_node);
  return (part){node, ps_rational_numerator(r->arena, exact.exact),
                ps_rational_denominator(r->arena, exact.exact)};
}

static ps_number exponent_of(const reduction *r, ps_node node) {
  return node.op == PS_POWER ? r->numbers[node.b] : ps_exactly(ps_integer(node.b));
}

static bool find_bottom(const reduction *r, part *self) {
  ps_node node = r->nodes[self->node];
  int count = reduced_operands(r, node);
  ps_number bottom = ps_exactly(count > 0 ? part_of(r, node.a).bottom : ps_integer(1));
  ps_arithmetic *arithmetic = r->call->arithmetic;
  if (count == 2)
    bottom = ps_number_product(arithmetic, bottom, ps_exactly(part_of(r, node.b).bottom));
  else if (node.op == PS_DIVIDE)
    bottom = ps_number_product(arithmetic, bottom,
                               ps_exactly(ps_big_abs(r->arena, part_of(r, node.b).top)));
  else if ((node.op == PS_POWER || node.op == PS_WHOLE_POWER) && !ps_number_is(bottom, 1))
    bottom = ps_number_power(arithmetic, bottom, exponent_of(r, node));
  if (bottom.kind == PS_RATIONAL) self->bottom = bottom.exact;
  return bottom.kind == PS_RATIONAL;
}

bool ps_factor_for(ps_exact_call *call, ps_big n, ps_big_factors *factors) {
  bool found = succeeds(call, ps_big_factorize(&call->arithmetic->arena, n, call->watch, factors));
  call->arithmetic->work += ps_factoring_effort(n, found ? factors : NULL);
  call->probable |= found && factors->probable;
  return found;
}

bool ps_factorial_for(ps_exact_call *call, ps_big n, ps_big m, ps_big *rest) {
  if (!succeeds(call, ps_factorial_modulo(&call->arithmetic->arena, n, m, call->watch, rest)))
    return false;
  if (ps_rational_sign(*rest) == 0) return true; // which is seen at once
  double factors = ps_min(ps_rational_value(n), ps_rational_value(m) - ps_rational_value(n));
  call->arithmetic->work += factors * ps_rational_bits(m) / FACTOR_BITS_PER_NANOSECOND;
  return true;
}

static bool totient_of(ps_exact_call *call, ps_big m, ps_big *totient) {
  ps_big_factors factors;
  if ((!ps_big_is_small(m) && !call->thorough) || !ps_factor_for(call, m, &factors)) return false;
  *totient = ps_totient(&call->arithmetic->arena, m, &factors);
  return true;
}

// The exponent is `given`, or else too long, and the value of `node`. Once exponents pass log2 m,
// the powers of any base repeat with the period totient(m).
static bool power(ps_exact_call *call, ps_big base, ps_number given, int node, ps_big m, int depth,
                  ps_big *rest) {
  ps_arena *arena = &call->arithmetic->arena;
  ps_big exponent = given.exact;
  if (given.kind == PS_INEXACT) {
    ps_big period;
    if (given.range.lo < ps_rational_bits(m) || !totient_of(call, m, &period) ||
        !reduce(call, node, period, depth + 1, &exponent) || !ps_rational_is_whole(exponent))
      return false;
    exponent = ps_big_add(arena, exponent, period); // no prime's exponent in m passes the totient
  }
  call->arithmetic->work += ps_power_effort(ps_rational_bits(exponent), ps_rational_bits(m));
  return succeeds(
      call, ps_big_powmod(arena, ps_big_modulo(arena, base, m), exponent, m, call->watch, rest));
}

static bool top_of_call(const reduction *r, ps_node node, ps_big *top) {
  ps_number a = r->numbers[node.a];
  if (node.function == PS_FN_factorial) return ps_factorial_for(r->call, a.exact, r->m, top);
  if (node.function == PS_FN_abs) {
    *top = ps_big_multiply(r->arena, part_of(r, node.a).top, ps_integer(a.range.lo > 0 ? 1 : -1));
    return true;
  }
  ps_rational b = r->numbers[node.b].exact; // a // b is (a % b m) // b, modulo m
  if (!reduce(r->call, node.a, ps_rational_product(r->arena, b, r->m), r->depth + 1, top))
    return false;
  *top = ps_rational_floor(r->arena, ps_rational_quotient(r->arena, *top, b));
  return true;
}

static bool find_top(const reduction *r, ps_node node, ps_big *top) {
  if (node.op == PS_CALL) return top_of_call(r, node, top);
  ps_arena *arena = r->arena;
  part a = part_of(r, node.a);
  if (node.op == PS_POWER || node.op == PS_WHOLE_POWER)
    return power(r->call, a.top, exponent_of(r, node), node.b, r->m, r->depth, top);
  part b = ps_uses_b(node) ? part_of(r, node.b) : (part){.top = ps_integer(-1)};
  if (node.op == PS_MULTIPLY || node.op == PS_NEGATE) {
    *top = ps_big_multiply(arena, a.top, b.top);
    return true;
  }
  ps_big left = ps_big_multiply(arena, a.top, b.bottom);
  if (node.op == PS_DIVIDE)
    *top = ps_big_multiply(arena, left, ps_integer(ps_rational_sign(b.top)));
  else
    *top = (node.op == PS_ADD ? ps_big_add : ps_big_subtract)(
        arena, left, ps_big_multiply(arena, b.top, a.bottom));
  return true;
}

// (top / bottom) % (u / v) needs the top only modulo |u| bottom.
static bool reduce_parts(reduction *r, ps_rational divisor, ps_rational *value) {
  for (size_t i = 0; i < r->count; i++)
    if (!find_bottom(r, &r->parts[i])) return false;
  const part *root = &r->parts[r->count - 1];
  r->m = ps_big_multiply(r->arena, ps_big_abs(r->arena, ps_rational_numerator(r->arena, divisor)),
                         root->bottom);
  for (size_t i = 0; i < r->count; i++) {
    ps_big top;
    if (r->arena->failed || !ps_has_room(r->call->arithmetic, 0)) return false;
    if (!find_top(r, r->nodes[r->parts[i].node], &top)) return false;
    r->parts[i].top = ps_big_modulo(r->arena, top, r->m);
  }
  *value = ps_rational_quotient(r->arena, root->top, root->bottom);
  return true;
}

static bool reduce(ps_exact_call *call, int node, ps_rational divisor, int depth,
                   ps_rational *rest) {
  if (depth > MAX_DEPTH || call->reducer == NULL) return false;
  if (depth > 0 && !succeeds(call, ps_poll(call->watch))) return false;
  reduction r = {call, &call->arithmetic->arena, call->reducer->tape->nodes, call->reducer->numbers,
                 .depth = depth};
  ps_rational value = r.numbers[node].exact;
  bool known = r.numbers[node].kind == PS_RATIONAL ||
               (collect(&r, node) && reduce_parts(&r, divisor, &value));
  free(r.parts);
  if (known) *rest = modulo(r.arena, value, divisor);
  return known;
}

bool ps_reduce(ps_exact_call *call, int k, ps_rational divisor, ps_rational *rest) {
  if (call->x[k].kind != PS_RATIONAL) return reduce(call, call->operands[k], divisor, 0, rest);
  *rest = modulo(&call->arithmetic->arena, call->x[k].exact, divisor);
  return true;
}

bool ps_reduce_power(ps_exact_call *call, ps_big base, int k, ps_big m, ps_big *rest) {
  return power(call, base, call->x[k], call->operands[k], m, 0, rest);
}
