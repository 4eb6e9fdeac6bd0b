#include "solve/complete/scan/block.h"

#include "base/memory.h"
#include "solve/complete/scan/kernels.h"
#include "solve/complete/scan/residues.h"

#define STEP_COST 8 // nanoseconds, beside its lanes'

ps_status ps_block_init(ps_lane_block *block, const ps_program *program, ps_worker *worker) {
  size_t count = program->steps.count;
  block->program = program;
  block->tables.worker = worker;
  block->columns = malloc((count + 1) * sizeof(ps_column)); // most lanes are often never touched
  block->ranges = PS_NEW(ps_interval, count);
  if (block->columns == NULL || block->ranges == NULL) return PS_NO_MEMORY;
  for (size_t i = 0; i <= count; i++) memset(&block->columns[i], 0, offsetof(ps_column, flaws));
  return PS_OK;
}

void ps_block_free(ps_lane_block *block) {
  ps_tables_free(&block->tables);
  ps_arena_free(&block->arithmetic.arena);
  free(block->columns);
  free(block->ranges);
}

static void load(ps_lane_block *block, ps_column *c, const int64_t *values, int count) {
  memcpy(c->low, values, (size_t)count * sizeof *values);
  c->size = c->bound = ps_max(1, ps_max(-(double)values[0], (double)values[count - 1]));
  for (int i = 0; !ps_is_narrow(c) && i < count; i++) c->high[i] = -(values[i] < 0);
  c->filled = count, c->is_single = count == 1;
  c->bounded = c->evaluated = block->levels[c->level].stamp;
}

void ps_block_arrange(ps_lane_block *block, const int *order, int count) {
  const ps_worker *worker = block->tables.worker;
  int unknown_count = worker->problem->unknown_count;
  block->tables.status = PS_OK;
  block->levels[0].stamp = ++block->clock, block->levels[0].count = 1;
  for (int i = 0; i < unknown_count; i++) {
    block->columns[i].level = 0;
    if (!worker->problem->is_real[i]) load(block, &block->columns[i], &worker->point[i].integer, 1);
  }
  for (int k = 0; k < count; k++) block->columns[order[k]].level = k + 1;
  for (int i = unknown_count; i < (int)block->program->steps.count; i++) {
    int level = count;
    while (level > 0 && (ps_step_at(block->program, i)->uses >> order[level - 1] & 1) == 0) level--;
    block->columns[i].level = level;
  }
}

void ps_block_set(ps_lane_block *block, int unknown, const int64_t *values, int count) {
  ps_column *c = &block->columns[unknown];
  block->levels[c->level].stamp = ++block->clock, block->levels[c->level].count = count;
  load(block, c, values, count);
}

static double power_bound(double base, double exponent) {
  if (exponent > 8) return base > 1 ? pow(base, exponent) : 1;
  double power = base;
  for (int i = 1; i < (int)exponent; i++) power *= base;
  return power;
}

static double bound_from_operands(ps_lane_block *block, const ps_step *step) {
  const int *x = step->operands;
  switch (step->op) {
  case PS_STEP_CONSTANT: return ps_max(1, fabs(ps_rational_value(step->constant)));
  case PS_STEP_MULTIPLY: return ps_block_bound(block, x[0]) * ps_block_bound(block, x[1]);
  case PS_STEP_POWER:
    return power_bound(ps_block_bound(block, x[0]), ps_block_evaluate(block, x[1])->size);
  case PS_FN_factorial: {
    double n = ps_block_evaluate(block, x[0])->size;
    return power_bound(n / 2 + 0.5, n); // the geometric mean is below the arithmetic one
  }
  default: return ps_block_bound(block, x[0]) + ps_block_bound(block, x[1]);
  }
}

double ps_block_bound(ps_lane_block *block, int step) {
  ps_column *c = &block->columns[step];
  uint64_t stamp = block->levels[c->level].stamp;
  if (c->bounded == stamp) return c->bound;
  const ps_step *s = ps_step_at(block->program, step);
  c->bound =
      ps_is_reducible(s->op) ? bound_from_operands(block, s) : ps_block_evaluate(block, step)->size;
  c->bounded = stamp;
  return c->bound;
}

const ps_column *ps_block_filled(ps_lane_block *block, int step, int count) {
  ps_column *c = &block->columns[step];
  if (c->evaluated != block->levels[c->level].stamp) ps_block_evaluate(block, step);
  if (c->filled >= count) return c;
  int64_t low = c->low[0];
  for (int i = c->filled; i < count; i++) c->low[i] = low;
  for (int i = c->filled; !ps_is_narrow(c) && i < count; i++) c->high[i] = c->high[0];
  c->filled = count;
  return c;
}

static void evaluate_leaf(const ps_step *step, ps_column *y, int count) {
  ps_int128 value;
  y->size = 1;
  if (step->op == PS_STEP_CONSTANT && ps_big_to_wide(step->constant, &value)) {
    y->low[0] = (int64_t)value, y->high[0] = (int64_t)(value >> 64);
    y->size = ps_max(1, y->bound);
    return;
  }
  for (int i = 0; i < count; i++) ps_flaw(y, i, PS_LANE_UNKNOWN);
}

// One operand with the decisive value gives that value, whatever the other's flaws.
static void connect(const ps_operation *o) {
  const ps_column *a = o->x[0], *b = o->x[1];
  ps_column *y = o->y;
  int64_t decisive = o->op == PS_FN_or;
  y->size = 1;
  for (int i = 0; i < o->count; i++)
    y->low[i] = decisive ? a->low[i] | b->low[i] : a->low[i] & b->low[i];
  for (int i = 0; y->flawed && i < o->count; i++) {
    int left = ps_flaw_at(a, a->is_single ? 0 : i), right = ps_flaw_at(b, b->is_single ? 0 : i);
    if ((left == 0 && a->low[i] == decisive) || (right == 0 && b->low[i] == decisive))
      y->flaws[i] = 0, y->low[i] = decisive;
    else if (left == PS_LANE_UNKNOWN || right == PS_LANE_UNKNOWN)
      y->flaws[i] = PS_LANE_UNKNOWN;
  }
}

static void apply(ps_lane_block *block, const ps_step *step, ps_column *y, int count) {
  ps_operation o = {step->op, step->arity, count, {NULL}, y, &block->tables};
  bool narrow = true;
  for (int k = 0; k < step->arity; k++) {
    o.x[k] = ps_block_filled(block, step->operands[k], count);
    ps_inherit_flaws(y, o.x[k], count);
    narrow &= ps_is_narrow(o.x[k]);
  }
  if (step->arity == 2 && (step->op == PS_FN_and || step->op == PS_FN_or)) {
    connect(&o);
  } else if (!narrow || !ps_narrow_kernel(&o)) {
    ps_wide_kernel(&o);
    block->tables.worker->work += 4 * count;
  }
}

const ps_column *ps_block_evaluate(ps_lane_block *block, int step) {
  ps_column *y = &block->columns[step];
  uint64_t stamp = block->levels[y->level].stamp;
  if (y->evaluated == stamp) return y;
  const ps_step *s = ps_step_at(block->program, step);
  int count = block->levels[y->level].count;
  if (ps_is_reducible(s->op)) ps_block_bound(block, step);
  y->flawed = false;
  if (s->arity == 0)
    evaluate_leaf(s, y, count);
  else if (ps_is_reducible(s->op) || !ps_by_residues(block, s, y, count))
    apply(block, s, y, count);
  y->evaluated = stamp, y->filled = count, y->is_single = count == 1;
  block->tables.worker->work += STEP_COST + s->cost * count;
  return y;
}

bool ps_block_single(ps_lane_block *block, int step, ps_int128 *value) {
  const ps_column *c = ps_block_evaluate(block, step);
  *value = ps_value_at(c, 0);
  return ps_flaw_at(c, 0) == 0;
}

static ps_interval range_of(ps_lane_block *block, int step, int unknown) {
  ps_int128 value;
  if (ps_step_at(block->program, step)->uses >> unknown & 1) return block->ranges[step];
  return ps_block_single(block, step, &value) ? ps_widened(ps_just((double)value), DBL_EPSILON)
                                              : PS_ALL_REALS;
}

ps_interval ps_block_range(ps_lane_block *block, int step, int unknown, ps_interval x) {
  block->ranges[unknown] = x;
  for (int i = unknown + 1; i <= step; i++) {
    const ps_step *s = ps_step_at(block->program, i);
    if (block->columns[i].level != block->columns[unknown].level ||
        s->degree[unknown] == PS_NO_POLYNOMIAL)
      continue;
    ps_interval a = range_of(block, s->operands[0], unknown),
                b = range_of(block, s->operands[1], unknown);
    ps_int128 exponent;
    if (s->op == PS_STEP_POWER)
      block->ranges[i] = ps_block_single(block, s->operands[1], &exponent) && exponent >= 0 &&
                                 exponent <= INT32_MAX
                             ? ps_whole_power(a, (int)exponent)
                             : PS_ALL_REALS;
    else if (s->op == PS_STEP_MULTIPLY)
      block->ranges[i] = s->operands[0] == s->operands[1] ? ps_whole_power(a, 2) : ps_product(a, b);
    else
      block->ranges[i] = ps_sum(a, s->op == PS_STEP_ADD ? b : ps_negated(b));
  }
  return range_of(block, step, unknown);
}
