// One operation of the tape on exact numbers.
#ifndef PS_EXPR_OPERATION_H
#define PS_EXPR_OPERATION_H

#include "expr/function.h"

// Anything but a call. The operands must be defined, and a unary operation ignores b.
static inline ps_number ps_operate(ps_arithmetic *arithmetic, ps_node node, ps_number a,
                                   ps_number b) {
  switch (node.op) {
  case PS_ADD: return ps_number_sum(arithmetic, a, b);
  case PS_SUBTRACT:
    return node.a == node.b ? ps_exactly(ps_integer(0)) : ps_number_difference(arithmetic, a, b);
  case PS_MULTIPLY: return ps_number_product(arithmetic, a, b);
  case PS_DIVIDE: return ps_number_quotient(arithmetic, a, b);
  case PS_POWER: return ps_number_power(arithmetic, a, b);
  case PS_WHOLE_POWER: return ps_number_power(arithmetic, a, ps_exactly(ps_integer(node.b)));
  default: return ps_number_negated(arithmetic, a);
  }
}

bool ps_is_outside(ps_parameter_domain domain, ps_number x); // for certain

// The arguments must be defined. Where the value may not be, the arithmetic gets PS_DOMAIN_EDGE.
ps_number ps_call_exactly(const ps_function *function, ps_exact_call *call);

#endif
