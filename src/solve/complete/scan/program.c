#include "solve/complete/scan/program.h"

enum {
  MOST_STEPS = 1024, // each has a column of 6 kB
  MOST_DEPTH = 100,  // evaluation recurses, and a thread's stack may be small
};

// Nanoseconds for a point, as measured on values of 20 to 40 bits.
static double cost_of(int op) {
  switch (op) {
  case PS_STEP_UNKNOWN:
  case PS_STEP_CONSTANT:
  case PS_STEP_OPAQUE: return 0;
  case PS_STEP_POWER:
  case PS_STEP_QUOTIENT:
  case PS_FN_mod:
  case PS_FN_floor_divide:
  case PS_FN_divides:
  case PS_FN_is_square: return 2;
  case PS_FN_abs:
  case PS_FN_sign:
  case PS_FN_min:
  case PS_FN_max:
  case PS_FN_and:
  case PS_FN_or: return 1;
  case PS_FN_powmod: return 40;
  default: return op > PS_STEP_OPAQUE ? 0.5 : 15;
  }
}

static int degree_of(const ps_program *program, const ps_step *step, int unknown) {
  if (step->op == PS_STEP_UNKNOWN) return 1;
  if (step->op < PS_STEP_ADD || step->op > PS_STEP_POWER) return PS_NO_POLYNOMIAL;
  const ps_step *second = ps_step_at(program, step->operands[1]);
  int a = ps_step_at(program, step->operands[0])->degree[unknown], b = second->degree[unknown];
  if (a == PS_NO_POLYNOMIAL || b == PS_NO_POLYNOMIAL) return PS_NO_POLYNOMIAL;
  int degree = step->op == PS_STEP_MULTIPLY ? a + b : a > b ? a : b;
  if (step->op == PS_STEP_POWER) {
    if (b > 0) return PS_NO_POLYNOMIAL;
    int64_t exponent = second->op == PS_STEP_CONSTANT ? second->constant.small : 0;
    degree = exponent > 0 && exponent < PS_HIGH_DEGREE ? a * (int)exponent : PS_HIGH_DEGREE;
  }
  return degree < PS_HIGH_DEGREE ? degree : PS_HIGH_DEGREE;
}

static bool is_same(const ps_step *a, const ps_step *b) {
  return a->op == b->op && a->uses == b->uses && a->operands[0] == b->operands[0] &&
         a->operands[1] == b->operands[1] && a->operands[2] == b->operands[2] &&
         ps_rational_equal(a->constant, b->constant);
}

// After a failure every step is the first, which keeps the callers simple.
static int include(ps_program *program, ps_step step) {
  int count = (int)program->steps.count;
  for (int i = 0; i < count; i++)
    if (is_same(ps_step_at(program, i), &step)) return i;
  for (uint64_t rest = step.uses; rest != 0; rest &= rest - 1)
    step.degree[__builtin_ctzll(rest)] = (uint8_t)degree_of(program, &step, __builtin_ctzll(rest));
  if (program->status == PS_OK)
    program->status = count < MOST_STEPS ? ps_list_push(&program->steps, &step) : PS_OUT_OF_RANGE;
  return program->status == PS_OK ? count : 0;
}

int ps_program_opaque(ps_program *program, uint64_t uses) {
  return include(program, (ps_step){.op = PS_STEP_OPAQUE, .uses = uses, .is_opaque = true});
}

int ps_program_constant(ps_program *program, ps_big value) {
  return include(program, (ps_step){.op = PS_STEP_CONSTANT, .constant = value});
}

int ps_program_step(ps_program *program, int op, int a, int b, int c) {
  ps_step step = {op, 1 + (b >= 0) + (c >= 0), {a, b, c}, .cost = cost_of(op)};
  double operands_cost = 0;
  for (int k = 0; k < step.arity; k++) {
    const ps_step *operand = ps_step_at(program, step.operands[k]);
    step.uses |= operand->uses;
    step.is_opaque |= operand->is_opaque;
    if (operand->uses != 0 && (k == 0 || step.operands[k] != a))
      operands_cost += operand->whole_cost;
    if (operand->depth >= step.depth) step.depth = operand->depth + 1;
  }
  step.whole_cost = step.cost + ps_min(operands_cost, MOST_STEPS); // shared ones count often
  return step.depth > MOST_DEPTH ? ps_program_opaque(program, step.uses) : include(program, step);
}

ps_status ps_program_init(ps_program *program, const ps_problem *problem) {
  *program = (ps_program){ps_empty_list(sizeof(ps_step)), ps_empty_list(sizeof(ps_check)),
                          .status = PS_OK};
  for (int i = 0; i < problem->unknown_count; i++)
    include(program, (ps_step){.op = PS_STEP_UNKNOWN, .uses = UINT64_C(1) << i});
  return program->status;
}

void ps_program_free(ps_program *program) {
  ps_list_free(&program->steps);
  ps_list_free(&program->checks);
  ps_arena_free(&program->arena);
}
