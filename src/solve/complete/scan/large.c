#include "solve/complete/scan/large.h"

#include "expr/operation.h"
#include "number/easy_factors.h"

// Longer powers and factorials are left to the gate, which may need only their remainders.
enum { POWER_BITS = 4096, LAST_FACTORIAL = 500 };
enum { QUICK_TEST_BITS = 192, QUICK_TEST_COST = 1000 }; // and nanoseconds, on average
enum { KNOWN = 0 };

static int value_of(ps_lane_block *block, int step, int lane, ps_big *y);

// The record's own routine. What takes long or rests on the BPSW test is left to the gate.
static int call(ps_lane_block *block, const ps_step *step, const ps_big *x, ps_big *y) {
  ps_worker *worker = block->tables.worker;
  ps_exact_call call = {&worker->cursor, &worker->watch, &block->arithmetic, .status = PS_OK};
  if (step->op == PS_FN_is_prime && !ps_big_is_small(x[0])) {
    *y = ps_integer(0);
    call.thorough = ps_rational_bits(x[0]) <= QUICK_TEST_BITS;
    if (!call.thorough)
      return ps_natural_small_factor(x[0].fraction->top) != 0 ? KNOWN : PS_LANE_UNKNOWN;
    worker->work += QUICK_TEST_COST;
  }
  for (int k = 0; k < step->arity; k++) call.x[k] = ps_exactly(x[k]);
  ps_number value = ps_call_exactly(ps_function_at(step->op), &call);
  ps_tables_note(&block->tables, call.status != PS_OK ? call.status : worker->cursor.status);
  if (value.kind == PS_UNDEFINED) return PS_LANE_UNDEFINED;
  *y = value.exact;
  return value.kind == PS_RATIONAL && !call.probable ? KNOWN : PS_LANE_UNKNOWN;
}

static int operate(ps_lane_block *block, const ps_step *step, const ps_big *x, ps_big *y) {
  ps_arena *arena = &block->arithmetic.arena;
  switch (step->op) {
  case PS_STEP_CONSTANT: *y = step->constant; break;
  case PS_STEP_ADD: *y = ps_big_add(arena, x[0], x[1]); break;
  case PS_STEP_SUBTRACT: *y = ps_big_subtract(arena, x[0], x[1]); break;
  case PS_STEP_MULTIPLY: *y = ps_big_multiply(arena, x[0], x[1]); break;
  case PS_STEP_IS_ZERO: *y = ps_integer(ps_rational_sign(x[0]) == 0); break;
  case PS_STEP_IS_NEGATIVE: *y = ps_integer(ps_rational_sign(x[0]) < 0); break;
  case PS_STEP_POWER:
    if (!ps_big_is_small(x[1]) || (uint64_t)x[1].small > POWER_BITS ||
        x[1].small * (ps_rational_bits(x[0]) - 1) > POWER_BITS)
      return PS_LANE_UNKNOWN;
    *y = ps_rational_power(arena, x[0], (uint64_t)x[1].small);
    break;
  case PS_STEP_QUOTIENT:
    if (ps_rational_sign(x[1]) == 0) return PS_LANE_UNDEFINED;
    *y = ps_big_floor(arena, x[0], x[1]);
    return ps_rational_equal(ps_big_multiply(arena, *y, x[1]), x[0]) ? KNOWN : PS_LANE_UNDEFINED;
  case PS_FN_factorial:
    return ps_big_compare(x[0], ps_integer(LAST_FACTORIAL)) > 0 ? PS_LANE_UNKNOWN
                                                                : call(block, step, x, y);
  default: return call(block, step, x, y);
  }
  return ps_rational_bits(*y) <= PS_MAX_BITS ? KNOWN : PS_LANE_UNKNOWN;
}

static int compute(ps_lane_block *block, const ps_step *step, int lane, ps_big *y) {
  ps_big x[PS_MAX_OPERANDS] = {{0}};
  bool connects = step->op == PS_FN_and || step->op == PS_FN_or;
  int flaws = KNOWN;
  for (int k = 0; k < step->arity; k++) {
    int flaw = value_of(block, step->operands[k], lane, &x[k]);
    if (flaw != KNOWN && !connects) return flaw;
    *y = x[k];
    if (connects && flaw == KNOWN && x[k].small == (step->op == PS_FN_or)) return KNOWN;
    if (flaws != PS_LANE_UNKNOWN && flaw != KNOWN) flaws = flaw;
  }
  if (connects || !ps_tables_spend(&block->tables, 60)) return connects ? flaws : PS_LANE_UNKNOWN;
  int flaw = operate(block, step, x, y);
  if (flaw == KNOWN) block->tables.worker->work += 0.5 * ps_rational_bits(*y);
  return ps_tables_note(&block->tables, block->arithmetic.arena.failed ? PS_NO_MEMORY : PS_OK)
             ? flaw
             : PS_LANE_UNKNOWN;
}

static int value_of(ps_lane_block *block, int step, int lane, ps_big *y) {
  ps_column *c = &block->columns[step];
  int i = c->is_single ? 0 : lane;
  if (c->evaluated == block->levels[c->level].stamp && ps_flaw_at(c, i) != PS_LANE_UNKNOWN) {
    *y = ps_big_from_wide(&block->arithmetic.arena, ps_value_at(c, i));
    return ps_flaw_at(c, i) == 0 ? KNOWN : PS_LANE_UNDEFINED;
  }
  if (c->large.stamp != block->clock) {
    c->large.flaw = compute(block, ps_step_at(block->program, step), lane, &c->large.value);
    c->large.stamp = block->clock;
  }
  *y = c->large.value;
  return c->large.flaw;
}

bool ps_large_refutes(ps_lane_block *block, int step, int lane) {
  ps_arena_empty(&block->arithmetic.arena);
  block->arithmetic.max_bits = PS_MAX_BITS;
  block->clock++;
  ps_big truth;
  int flaw = value_of(block, step, lane, &truth);
  return flaw == PS_LANE_UNDEFINED || (flaw == KNOWN && ps_rational_sign(truth) == 0);
}
