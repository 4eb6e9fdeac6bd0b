// Turns a condition that must be true into constraints.
#include "base/memory.h"
#include "expr/operation.h"

typedef struct {
  int node;
  bool truth;
} claim;

// Alternatives multiply their equations, and a longer list would slow the search more than it
// helps.
enum { MOST_EQUATIONS = 16 };
enum { MOST_VISITS = 2048 }; // of nodes, for one claim: it also bounds the recursion

typedef struct {
  int count, nodes[MOST_EQUATIONS];
} equations;

typedef struct {
  ps_tape *tape;
  const ps_interval *reals;
  ps_arithmetic arithmetic;
  int visits;
  bool has_real;
  ps_status status;
} translation;

// Undefined unless the node is defined throughout the box.
static ps_number bound(translation *t, int index) {
  ps_node node = t->tape->nodes[index];
  if (node.op == PS_CONSTANT) return t->tape->constants[node.a].number;
  if (node.op == PS_UNKNOWN) {
    bool is_real = !ps_is_empty(t->reals[node.a]);
    t->has_real |= is_real;
    return ps_somewhere_in(is_real ? t->reals[node.a] : PS_ALL_REALS);
  }
  ps_exact_call call = {.arithmetic = &t->arithmetic};
  for (int k = ps_operands(node, call.operands) - 1; k >= 0; k--) {
    call.x[k] = ++t->visits > MOST_VISITS ? ps_somewhere_in(PS_EMPTY) : bound(t, call.operands[k]);
    if (call.x[k].kind == PS_UNDEFINED) return call.x[k];
  }
  const ps_function *function = node.op == PS_CALL ? ps_function_at(node.function) : NULL;
  if (function != NULL && function->needs_primes) // of these, only those of integers have gaps
    return ps_somewhere_in(ps_takes_integers(function) ? PS_EMPTY : PS_ALL_REALS);
  ps_number y = function != NULL ? ps_call_exactly(function, &call)
                                 : ps_operate(&t->arithmetic, node, call.x[0], call.x[1]);
  return t->arithmetic.trouble & PS_DOMAIN_EDGE ? ps_somewhere_in(PS_EMPTY) : y;
}

static bool add_equation(translation *t, equations *list, ps_op op, int a, int b) {
  if (list->count == MOST_EQUATIONS) return false;
  t->status = ps_tape_binary(t->tape, op, a, b, &list->nodes[list->count++]);
  return t->status == PS_OK;
}

// Appends equations that together say the same as the claim, if there are such.
static bool translate(translation *t, claim wanted, equations *list) {
  ps_node node = t->tape->nodes[wanted.node];
  claim left = {node.a, wanted.truth}, right = {node.b, wanted.truth};
  if (++t->visits > MOST_VISITS) return false;
  if (ps_calls(node, PS_FN_not)) return translate(t, (claim){node.a, !wanted.truth}, list);
  if (ps_calls(node, wanted.truth ? PS_FN_equal : PS_FN_unequal))
    return bound(t, wanted.node).kind != PS_UNDEFINED &&
           add_equation(t, list, PS_SUBTRACT, node.a, node.b);
  if (ps_calls(node, wanted.truth ? PS_FN_and : PS_FN_or))
    return translate(t, left, list) && translate(t, right, list);
  equations one = {0}, other = {0};
  bool possible = ps_calls(node, wanted.truth ? PS_FN_or : PS_FN_and) && translate(t, left, &one) &&
                  translate(t, right, &other);
  for (int i = 0; possible && i < one.count * other.count; i++)
    possible = add_equation(t, list, PS_MULTIPLY, one.nodes[i / other.count],
                            other.nodes[i % other.count]);
  return possible;
}

// No enclosure shows that reals are equal, but Newton's method proves roots. So `a = b or c = d`
// becomes (a - b) (c - d) = 0, where all of that is defined.
static ps_status require_as_equations(ps_tape *tape, const ps_interval *reals, claim wanted,
                                      bool *done) {
  translation t = {tape, reals, .arithmetic = {.max_bits = PS_MAX_BITS}};
  equations list = {0};
  *done = translate(&t, wanted, &list) && t.has_real;
  if (t.arithmetic.arena.failed) t.status = PS_NO_MEMORY;
  ps_arena_free(&t.arithmetic.arena);
  for (int i = 0; *done && t.status == PS_OK && i < list.count; i++)
    t.status = ps_tape_require(tape, list.nodes[i], PS_EQUAL);
  return t.status;
}

static ps_status require_relation(ps_tape *tape, int left, ps_relation relation, int right) {
  int difference;
  PS_TRY(ps_tape_binary(tape, PS_SUBTRACT, left, right, &difference));
  return ps_tape_require(tape, difference, relation);
}

// A claim about anything but `not`, or a connective that it splits.
static ps_status require_claim(ps_tape *tape, const ps_interval *reals, claim wanted) {
  ps_node node = tape->nodes[wanted.node];
  ps_relation relation;
  bool done = false;
  switch (node.op == PS_CALL ? node.function : -1) {
  case PS_FN_equal: relation = wanted.truth ? PS_EQUAL : PS_UNEQUAL; break;
  case PS_FN_unequal: relation = wanted.truth ? PS_UNEQUAL : PS_EQUAL; break;
  case PS_FN_less: relation = wanted.truth ? PS_LESS : PS_LESS_OR_EQUAL; break;
  case PS_FN_less_or_equal: relation = wanted.truth ? PS_LESS_OR_EQUAL : PS_LESS; break;
  default:
    if (reals != NULL) PS_TRY(require_as_equations(tape, reals, wanted, &done));
    if (done) return PS_OK;
    if (!wanted.truth) PS_TRY(ps_tape_call(tape, PS_FN_not, &wanted.node, &wanted.node));
    return ps_tape_require(tape, wanted.node, PS_UNEQUAL);
  }
  bool swap = !wanted.truth && relation >= PS_LESS;
  int left = swap ? node.b : node.a, right = swap ? node.a : node.b;
  // Among integers, |f| < c is the band -c < f < c, whose borders can be followed exactly.
  if (reals == NULL && relation >= PS_LESS && ps_calls(tape->nodes[left], PS_FN_abs)) {
    int negated;
    left = tape->nodes[left].a;
    PS_TRY(ps_tape_negate(tape, left, &negated));
    PS_TRY(require_relation(tape, negated, relation, right));
  }
  return require_relation(tape, left, relation, right);
}

// De Morgan's laws hold in three-valued logic too.
ps_status ps_tape_assert(ps_tape *tape, int condition, const ps_interval *reals) {
  claim next = {condition, true}, *pending = NULL;
  size_t count = 0, capacity = 0;
  ps_status status = PS_OK;
  while (status == PS_OK) {
    ps_node node = tape->nodes[next.node];
    if (ps_calls(node, PS_FN_not)) {
      next = (claim){node.a, !next.truth};
    } else if (ps_calls(node, next.truth ? PS_FN_and : PS_FN_or)) {
      status = PS_RESERVE(pending, capacity, count + 1);
      if (status == PS_OK) pending[count++] = (claim){node.b, next.truth};
      next.node = node.a;
    } else {
      status = require_claim(tape, reals, next);
      if (count == 0) break;
      next = pending[--count];
    }
  }
  free(pending);
  return status;
}
