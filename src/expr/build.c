// Adds operations to a tape, in their simplest form.
#include <stdlib.h>

#include "expr/builder.h"
#include "expr/function.h"
#include "expr/operation.h"

// Up to here, repeated squaring loses fewer than 20 bits. A larger exponent stays a node.
enum { MAX_WHOLE_POWER = 1 << 20 };
enum { UNWATCHED_BITS = 2048 }; // a modular power of these takes some milliseconds

// A node that is no constant counts as inexact.
static ps_number constant_at(const ps_tape *tape, int node) {
  if (tape->nodes[node].op != PS_CONSTANT) return (ps_number){.kind = PS_INEXACT};
  return tape->constants[tape->nodes[node].a].number;
}

// Arithmetic on constants is done now, if it can be done exactly.
static ps_status fold_or_store(ps_tape *tape, ps_node wanted, int *node) {
  ps_number a = constant_at(tape, wanted.a),
            b = ps_uses_b(wanted) ? constant_at(tape, wanted.b) : a;
  if (a.kind != PS_INEXACT && b.kind != PS_INEXACT) {
    ps_number folded = ps_operate(&tape->builder->arithmetic, wanted, a, b);
    if (folded.kind <= PS_PI_MULTIPLE)
      return ps_tape_store_constant(tape, folded, ps_number_value(folded), node);
  }
  return ps_tape_store(tape, wanted, node);
}

static ps_status store_whole_power(ps_tape *tape, int a, int n, int *node) {
  *node = a;
  if (abs(n) != 1) PS_TRY(fold_or_store(tape, (ps_node){.op = PS_WHOLE_POWER, a, abs(n)}, node));
  if (n >= 0) return PS_OK;
  int one;
  PS_TRY(ps_tape_integer(tape, 1, &one));
  return fold_or_store(tape, (ps_node){.op = PS_DIVIDE, one, *node}, node);
}

ps_status ps_tape_binary(ps_tape *tape, ps_op op, int a, int b, int *node) {
  ps_number n = constant_at(tape, b);
  if (op == PS_POWER && n.kind == PS_RATIONAL && n.exact.fraction == NULL &&
      n.exact.small >= -MAX_WHOLE_POWER && n.exact.small <= MAX_WHOLE_POWER)
    return store_whole_power(tape, a, (int)n.exact.small, node);
  if (op == PS_MULTIPLY && a == b) return store_whole_power(tape, a, 2, node); // tighter bounds
  bool swap = (op == PS_ADD || op == PS_MULTIPLY) && a > b;
  return fold_or_store(tape, (ps_node){.op = op, swap ? b : a, swap ? a : b}, node);
}

ps_status ps_tape_negate(ps_tape *tape, int a, int *node) {
  return fold_or_store(tape, (ps_node){.op = PS_NEGATE, a, 0}, node);
}

// As with arithmetic. A function with real values is seldom rational, and is not tried.
static ps_status fold_call(ps_tape *tape, ps_node node, ps_cursor *cursor, ps_number *value) {
  const ps_function *function = ps_function_at(node.function);
  *value = (ps_number){.kind = PS_INEXACT};
  if (function->values == PS_REAL_VALUES || (function->needs_primes && cursor == NULL))
    return PS_OK;
  if (ps_is_relation(node)) return PS_OK; // it may yet become an equation
  ps_exact_call call = {cursor, cursor != NULL ? cursor->watch : NULL, &tape->builder->arithmetic,
                        .thorough = cursor != NULL};
  for (int k = ps_operands(node, call.operands) - 1; k >= 0; k--) {
    call.x[k] = constant_at(tape, call.operands[k]);
    if (call.x[k].kind != PS_RATIONAL ||
        (cursor == NULL && ps_rational_bits(call.x[k].exact) > UNWATCHED_BITS))
      return PS_OK;
  }
  ps_number y = ps_call_exactly(function, &call);
  if (!call.probable) *value = y; // a constant could not say that it is only probable
  return call.status == PS_OK && cursor != NULL ? cursor->status : call.status;
}

ps_status ps_tape_call_thoroughly(ps_tape *tape, int function, const int *operands,
                                  ps_cursor *cursor, int *node) {
  int arity = ps_arity(ps_function_at(function));
  ps_node call = {PS_CALL, operands[0], arity > 1 ? operands[1] : -1, arity > 2 ? operands[2] : -1,
                  function == PS_FN_distinct ? PS_FN_unequal : function};
  ps_number value;
  PS_TRY(fold_call(tape, call, cursor, &value));
  if (value.kind != PS_RATIONAL) return ps_tape_store(tape, call, node);
  return ps_tape_store_constant(tape, value, ps_number_value(value), node);
}

ps_status ps_tape_call(ps_tape *tape, int function, const int *operands, int *node) {
  return ps_tape_call_thoroughly(tape, function, operands, NULL, node);
}

ps_status ps_tape_copy_node(ps_tape *tape, ps_node operation, int *node) {
  int a = operation.a, b = operation.b;
  switch (operation.op) {
  case PS_CALL: return ps_tape_call(tape, operation.function, (int[]){a, b, operation.c}, node);
  case PS_WHOLE_POWER: return store_whole_power(tape, a, b, node);
  case PS_NEGATE: return ps_tape_negate(tape, a, node);
  default: return ps_tape_binary(tape, operation.op, a, b, node);
  }
}
