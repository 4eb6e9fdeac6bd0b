#include "solve/complete/scan/lowering.h"

#include "base/memory.h"

enum { SUM_DEPTH = 3 }; // to which a sum is searched for remainders

// Two steps. The numerator is undefined wherever the value is, and elsewhere the denominator is
// positive.
typedef struct {
  int top, bottom;
} ratio;

typedef struct {
  ps_program *program;
  const ps_tape *tape;
  ratio *values; // by node
  int zero, one;
} lowering;

static int apply(lowering *l, int op, int a, int b) {
  return ps_program_step(l->program, op, a, b, -1);
}
static ps_step step_at(const lowering *l, int step) { return *ps_step_at(l->program, step); }
static ratio whole(const lowering *l, int step) { return (ratio){step, l->one}; }
static int minus(lowering *l, int a, int b) {
  return b == l->zero ? a : apply(l, PS_STEP_SUBTRACT, a, b);
}

static int times(lowering *l, int a, int b) {
  return a == l->one ? b : b == l->one ? a : apply(l, PS_STEP_MULTIPLY, a, b);
}

// Brings two ratios to one denominator.
static void align(lowering *l, ratio *a, ratio *b) {
  if (a->bottom == b->bottom) return;
  a->top = times(l, a->top, b->bottom);
  b->top = times(l, b->top, a->bottom);
  a->bottom = b->bottom = times(l, a->bottom, b->bottom);
}

// For an operation that commutes with a positive factor.
static ratio aligned(lowering *l, int op, ratio a, ratio b) {
  align(l, &a, &b);
  return (ratio){op == PS_STEP_SUBTRACT ? minus(l, a.top, b.top) : apply(l, op, a.top, b.top),
                 a.bottom};
}

static ratio product(lowering *l, ratio a, ratio b) {
  int top = times(l, a.top, b.top);
  return (ratio){top, times(l, a.bottom, b.bottom)};
}

static ratio reciprocal(lowering *l, ratio a) {
  ps_step top = step_at(l, a.top);
  if (top.op == PS_STEP_CONSTANT && ps_rational_sign(top.constant) > 0)
    return (ratio){a.bottom, a.top};
  int size = apply(l, PS_FN_abs, a.top, -1);
  return (ratio){times(l, a.bottom, apply(l, PS_STEP_QUOTIENT, a.top, size)), size};
}

static int raised(lowering *l, int base, int exponent) {
  ps_step step = step_at(l, exponent);
  if (step.op == PS_STEP_CONSTANT && step.constant.small == 2) return times(l, base, base);
  return apply(l, PS_STEP_POWER, base, exponent);
}

static ratio power(lowering *l, ratio a, int exponent) {
  ps_step step = step_at(l, exponent);
  if (step.op == PS_STEP_CONSTANT && ps_rational_sign(step.constant) < 0) {
    a = reciprocal(l, a);
    exponent = ps_program_constant(l->program, ps_big_abs(&l->program->arena, step.constant));
  }
  int top = raised(l, a.top, exponent);
  return (ratio){top, a.bottom == l->one ? l->one : raised(l, a.bottom, exponent)};
}

static int floor_of(lowering *l, ratio a) {
  return a.bottom == l->one ? a.top : apply(l, PS_FN_floor_divide, a.top, a.bottom);
}

static int is_whole(lowering *l, ratio a) { return apply(l, PS_FN_divides, a.bottom, a.top); }

static int compared(lowering *l, int difference, ps_relation relation) {
  if (relation == PS_LESS_OR_EQUAL) difference = minus(l, difference, l->one);
  return apply(l, relation <= PS_UNEQUAL ? PS_STEP_IS_ZERO : PS_STEP_IS_NEGATIVE, difference, -1);
}

static int relation_of(lowering *l, const ratio *x, ps_relation relation) {
  int truth = compared(l, aligned(l, PS_STEP_SUBTRACT, x[0], x[1]).top, relation);
  return relation == PS_UNEQUAL ? apply(l, PS_STEP_IS_ZERO, truth, -1) : truth;
}

// False off the integers. `and` keeps what is undefined so, since then both its sides are.
static int condition(lowering *l, int function, const ratio *x, int arity) {
  int first = floor_of(l, x[0]), second = arity > 1 ? floor_of(l, x[1]) : -1;
  int truth = apply(l, function, first, second);
  if (arity > 1 && (x[0].bottom != l->one || x[1].bottom != l->one)) {
    int first_whole = is_whole(l, x[0]);
    return times(l, truth, times(l, first_whole, is_whole(l, x[1])));
  }
  return x[0].bottom == l->one ? truth : apply(l, PS_FN_and, is_whole(l, x[0]), truth);
}

// A square root is rational or has a floor that isqrt gives. -1 for any other use of it.
static int of_square_root(lowering *l, ps_node node) {
  ps_node inner = l->tape->nodes[node.a];
  if (!ps_calls(inner, PS_FN_sqrt)) return -1;
  ratio square = l->values[inner.a];
  int root = apply(l, PS_FN_isqrt, floor_of(l, square), -1);
  if (node.function == PS_FN_floor) return root;
  int gap = aligned(l, PS_STEP_SUBTRACT, whole(l, times(l, root, root)), square).top;
  if (node.function == PS_FN_is_integer) return compared(l, gap, PS_EQUAL);
  return node.function == PS_FN_ceil ? apply(l, PS_STEP_ADD, root, compared(l, gap, PS_LESS)) : -1;
}

// The step of a call that gives an integer, or -1.
static int whole_call(lowering *l, ps_node node, ratio *x, int arity) {
  bool rounds = node.function == PS_FN_floor || node.function == PS_FN_ceil ||
                node.function == PS_FN_is_integer;
  int step = rounds ? of_square_root(l, node) : -1;
  if (step >= 0) return step;
  switch (node.function) {
  case PS_FN_floor: return floor_of(l, x[0]);
  case PS_FN_ceil:
    return minus(l, l->zero, floor_of(l, (ratio){minus(l, l->zero, x[0].top), x[0].bottom}));
  case PS_FN_floor_divide: return aligned(l, node.function, x[0], x[1]).top;
  case PS_FN_sign: return apply(l, node.function, x[0].top, -1);
  case PS_FN_and:
  case PS_FN_or: return apply(l, node.function, x[0].top, x[1].top);
  case PS_FN_not: return compared(l, x[0].top, PS_EQUAL);
  case PS_FN_equal: return relation_of(l, x, PS_EQUAL);
  case PS_FN_unequal: return relation_of(l, x, PS_UNEQUAL);
  case PS_FN_less: return relation_of(l, x, PS_LESS);
  case PS_FN_less_or_equal: return relation_of(l, x, PS_LESS_OR_EQUAL);
  case PS_FN_is_integer: return is_whole(l, x[0]);
  case PS_FN_is_prime:
  case PS_FN_is_square:
  case PS_FN_is_prime_power:
  case PS_FN_divides: return condition(l, node.function, x, arity);
  default: break;
  }
  const ps_function *function = ps_function_at(node.function);
  if (function->word == NULL) return -1;
  for (int k = 0; k < arity; k++)
    if (x[k].bottom != l->one && function->parameters[k].domain == PS_ANY_REAL) return -1;
  int operands[PS_MAX_OPERANDS] = {-1, -1, -1};
  for (int k = 0; k < arity; k++)
    operands[k] =
        x[k].bottom == l->one ? x[k].top : apply(l, PS_STEP_QUOTIENT, x[k].top, x[k].bottom);
  return ps_program_step(l->program, node.function, operands[0], operands[1], operands[2]);
}

static ratio constant(lowering *l, ps_number number) {
  ps_program *program = l->program;
  if (number.kind != PS_RATIONAL) return whole(l, ps_program_opaque(program, 0));
  int top = ps_program_constant(program, ps_rational_numerator(&program->arena, number.exact));
  return (ratio){
      top, ps_program_constant(program, ps_rational_denominator(&program->arena, number.exact))};
}

static ratio lowered(lowering *l, ps_node node) {
  int operands[PS_MAX_OPERANDS], arity = ps_operands(node, operands), step = -1;
  ratio x[PS_MAX_OPERANDS] = {{0}};
  uint64_t uses = 0;
  for (int k = 0; k < arity; k++) x[k] = l->values[operands[k]];
  for (int k = 0; k < arity; k++) uses |= step_at(l, x[k].top).uses | step_at(l, x[k].bottom).uses;
  switch (node.op) {
  case PS_CONSTANT: return constant(l, l->tape->constants[node.a].number);
  case PS_ADD: return aligned(l, PS_STEP_ADD, x[0], x[1]);
  case PS_SUBTRACT: return aligned(l, PS_STEP_SUBTRACT, x[0], x[1]);
  case PS_NEGATE: return (ratio){minus(l, l->zero, x[0].top), x[0].bottom};
  case PS_MULTIPLY: return product(l, x[0], x[1]);
  case PS_DIVIDE: return product(l, x[0], reciprocal(l, x[1]));
  case PS_WHOLE_POWER: return power(l, x[0], ps_program_constant(l->program, ps_integer(node.b)));
  case PS_POWER:
    if (x[1].bottom == l->one) return power(l, x[0], x[1].top);
    break;
  case PS_CALL:
    if (node.function == PS_FN_abs) return (ratio){apply(l, PS_FN_abs, x[0].top, -1), x[0].bottom};
    if (node.function == PS_FN_min || node.function == PS_FN_max || node.function == PS_FN_mod)
      return aligned(l, node.function, x[0], x[1]);
    step = whole_call(l, node, x, arity);
    break;
  default: break;
  }
  return whole(l, step >= 0 ? step : ps_program_opaque(l->program, uses));
}

// A step that is congruent modulo *modulus, with the remainders by it left out. The first remainder
// sets it.
static int unreduced(lowering *l, int step, int *modulus, int depth) {
  ps_step s = step_at(l, step);
  if ((s.op == PS_STEP_ADD || s.op == PS_STEP_SUBTRACT) && depth > 0) {
    int first = unreduced(l, s.operands[0], modulus, depth - 1);
    return apply(l, s.op, first, unreduced(l, s.operands[1], modulus, depth - 1));
  }
  if (s.op != PS_FN_mod && s.op != PS_FN_powmod) return step;
  if (*modulus < 0) *modulus = s.operands[s.arity - 1];
  if (*modulus != s.operands[s.arity - 1]) return step;
  return s.op == PS_FN_mod ? s.operands[0] : raised(l, s.operands[0], s.operands[1]);
}

static ps_status require(lowering *l, int step) {
  ps_step s = step_at(l, step);
  if (s.op == PS_FN_and) {
    PS_TRY(require(l, s.operands[0]));
    return require(l, s.operands[1]);
  }
  l->program->is_partial |= s.is_opaque;
  if (s.is_opaque) return PS_OK;
  for (int i = 0; i < (int)l->program->checks.count; i++)
    if (ps_check_at(l->program, i)->step == step) return PS_OK;
  ps_check check = {step, -1, -1, -1, -1, l->one};
  if (s.op == PS_FN_divides) check.modulus = s.operands[0], check.multiple = s.operands[1];
  if (s.op == PS_STEP_IS_ZERO)
    check.multiple = unreduced(l, s.operands[0], &check.modulus, SUM_DEPTH);
  if (check.modulus < 0) check.multiple = -1;
  if (s.op == PS_FN_is_square) check.square = s.operands[0];
  if (s.op == PS_FN_is_prime) check.prime = s.operands[0];
  return ps_list_push(&l->program->checks, &check);
}

// A quotient that must be a prime or a square is sieved by its numerator.
static void look_through_quotient(lowering *l, ps_node node) {
  if (node.op != PS_CALL || l->program->checks.count == 0) return;
  ps_check *check = ps_list_top(&l->program->checks);
  ratio x = l->values[node.a];
  if (node.function == PS_FN_is_prime && check->prime == floor_of(l, x))
    check->prime = x.top, check->denominator = x.bottom;
  if (node.function == PS_FN_is_square && check->square == floor_of(l, x))
    check->square = times(l, x.top, x.bottom);
}

static ps_status lower_constraints(lowering *l) {
  for (const ps_constraint *c = l->tape->constraints;
       c < l->tape->constraints + l->tape->constraint_count; c++) {
    int top = l->values[c->node].top;
    PS_TRY(require(l, c->relation == PS_UNEQUAL ? top : compared(l, top, c->relation)));
    if (c->relation == PS_UNEQUAL) look_through_quotient(l, l->tape->nodes[c->node]);
  }
  return l->program->arena.failed ? PS_NO_MEMORY : l->program->status;
}

ps_status ps_lower(ps_program *program, const ps_problem *problem) {
  const ps_tape *tape = problem->tape;
  lowering l = {program, tape, PS_NEW(ratio, (size_t)tape->node_count), 0, 0};
  if (l.values == NULL) return PS_NO_MEMORY;
  l.zero = ps_program_constant(program, ps_integer(0));
  l.one = ps_program_constant(program, ps_integer(1));
  for (int i = 0; i < tape->node_count && program->status == PS_OK; i++)
    l.values[i] = i >= tape->unknown_count
                      ? lowered(&l, tape->nodes[i])
                      : whole(&l, problem->is_real[i] ? ps_program_opaque(program, 0) : i);
  ps_status status = program->status == PS_OK ? lower_constraints(&l) : program->status;
  free(l.values);
  return status;
}
