#include "solve/complete/scan/residues.h"

#include "number/modular.h"
#include "number/powers.h"

// Each step is reduced once in a pass. Passes never nest, since ps_block_bound has by then
// evaluated every step that is not reducible.
typedef struct {
  ps_lane_block *block;
  ps_column *flaws; // where they gather
  int count;
  uint64_t stamp;
  const uint64_t *moduli;
} pass;

static const ps_column *exactly(const pass *p, int step) {
  const ps_column *x = ps_block_filled(p->block, step, p->count);
  ps_inherit_flaws(p->flaws, x, p->count);
  return x;
}

static void reduce_values(const pass *p, const ps_column *x, uint64_t *y) {
  for (int i = 0; i < p->count; i++) {
    ps_int128 value = ps_value_at(x, i);
    uint64_t m = p->moduli[i];
    y[i] = value >= 0 && value < m ? (uint64_t)value : ps_wide_residue(value, m);
  }
}

// An exponent, or a factorial's argument. Lanes where it is negative or huge are left unknown.
static void read_naturals(const pass *p, int step, uint64_t *naturals) {
  const ps_column *x = exactly(p, step);
  for (int i = 0; i < p->count; i++) {
    bool fits = ps_value_at(x, i) >> 64 == 0;
    naturals[i] = fits ? (uint64_t)x->low[i] : 0;
    if (!fits) ps_flaw(p->flaws, i, PS_LANE_UNKNOWN);
  }
}

// Where only the exponent changes, and by little, one power gives the next.
static bool climb(const pass *p, const uint64_t *exponents, uint64_t *y) {
  enum { SHORT_STEP = 3 }; // more products than this cost as much as a fresh power
  uint64_t base = y[0], m = p->moduli[0];
  for (int i = 1; i < p->count; i++)
    if (y[i] != base || p->moduli[i] != m || exponents[i] - exponents[i - 1] > SHORT_STEP)
      return false;
  uint64_t power = y[0] = ps_powmod(base, exponents[0], m);
  for (int i = 1; i < p->count; y[i++] = power)
    for (uint64_t e = exponents[i - 1]; e != exponents[i]; e++) power = ps_mulmod(power, base, m);
  return true;
}

static const uint64_t *reduced(const pass *p, int step);

static void reduce_power(const pass *p, const ps_step *step, uint64_t *y) {
  memcpy(y, reduced(p, step->operands[0]), (size_t)p->count * sizeof *y);
  uint64_t *exponents = p->block->naturals;
  read_naturals(p, step->operands[1], exponents);
  if (!climb(p, exponents, y)) ps_powmods(y, exponents, p->moduli, p->count);
}

static void reduce_factorial(const pass *p, const ps_step *step, uint64_t *y) {
  enum { LONGEST = 1 << 24 }; // about 20 ms; the exact evaluator can be interrupted in a longer one
  uint64_t *n = p->block->naturals;
  read_naturals(p, step->operands[0], n);
  for (int i = 0; i < p->count; i++) {
    uint64_t m = p->moduli[i];
    bool continues =
        i > 0 && m == p->moduli[i - 1] && n[i] >= n[i - 1] && ps_flaw_at(p->flaws, i - 1) == 0;
    uint64_t from = continues ? n[i - 1] : 0;
    y[i] = 0;
    if (n[i] >= m || ps_flaw_at(p->flaws, i) != 0) continue;
    if (n[i] - from > LONGEST || !ps_tables_spend(&p->block->tables, (double)(n[i] - from)))
      ps_flaw(p->flaws, i, PS_LANE_UNKNOWN);
    else
      y[i] = ps_mulmod(continues ? y[i - 1] : 1, ps_range_product(from + 1, n[i], m), m);
  }
}

static const uint64_t *reduced(const pass *p, int step) {
  ps_column *c = &p->block->columns[step];
  const ps_step *s = ps_step_at(p->block->program, step);
  uint64_t *y = c->residues;
  if (c->reduced == p->stamp) return y;
  c->reduced = p->stamp;
  p->block->tables.worker->work += (s->op == PS_STEP_POWER ? 40 : 4) * p->count;
  if (ps_block_bound(p->block, step) < PS_WIDE || !ps_is_reducible(s->op)) {
    reduce_values(p, exactly(p, step), y);
  } else if (s->op == PS_STEP_CONSTANT) {
    for (int i = 0; i < p->count; i++)
      y[i] = i > 0 && p->moduli[i] == p->moduli[i - 1] ? y[i - 1]
                                                       : ps_big_residue(s->constant, p->moduli[i]);
  } else if (s->op == PS_STEP_POWER) {
    reduce_power(p, s, y);
  } else if (s->op == PS_FN_factorial) {
    reduce_factorial(p, s, y);
  } else {
    const uint64_t *a = reduced(p, s->operands[0]), *b = reduced(p, s->operands[1]), *m = p->moduli;
    for (int i = 0; i < p->count; i++)
      y[i] = s->op == PS_STEP_ADD        ? ps_addmod(a[i], b[i], m[i])
             : s->op == PS_STEP_SUBTRACT ? ps_submod(a[i], b[i], m[i])
                                         : ps_mulmod(a[i], b[i], m[i]);
  }
  return y;
}

static const uint64_t *modulo_one(ps_lane_block *block, int step, uint64_t modulus, ps_column *y,
                                  int count) {
  for (int i = 0; i < count; i++) block->moduli[i] = modulus;
  return reduced(&(pass){block, y, count, ++block->clock, block->moduli}, step);
}

const ps_column *ps_block_residues(ps_lane_block *block, int step, uint64_t modulus, int count) {
  ps_block_bound(block, step);
  ps_column *y = &block->columns[block->program->steps.count];
  y->flawed = false, y->size = 1;
  memcpy(y->low, modulo_one(block, step, modulus, y, count), (size_t)count * sizeof *y->low);
  return y;
}

// A remainder, `divides` or powmod. Lanes with an awkward modulus are left unknown.
static void remainders(ps_lane_block *block, const ps_step *step, ps_column *y, int count) {
  const ps_column *m = ps_block_filled(
      block, step->operands[step->op == PS_FN_divides ? 0 : step->arity - 1], count);
  if (step->op == PS_FN_powmod) ps_block_evaluate(block, step->operands[1]);
  pass p = {block, y, count, ++block->clock, block->moduli};
  ps_inherit_flaws(y, m, count);
  for (int i = 0; i < count; i++) {
    ps_uint128 size = ps_wide_magnitude(ps_value_at(m, i));
    bool usable = size > 0 && size < (uint64_t)PS_NARROW;
    block->moduli[i] = usable ? (uint64_t)size : 1;
    if (!usable) ps_flaw(y, i, PS_LANE_UNKNOWN);
  }
  if (step->op == PS_FN_powmod) reduce_power(&p, step, y->residues);
  const uint64_t *rests = step->op == PS_FN_powmod
                              ? y->residues
                              : reduced(&p, step->operands[step->op == PS_FN_divides]);
  for (int i = 0; i < count; i++) {
    int64_t rest = (int64_t)rests[i];
    y->low[i] = step->op == PS_FN_divides    ? rest == 0
                : m->low[i] < 0 && rest != 0 ? rest - (int64_t)block->moduli[i]
                                             : rest;
  }
  y->size = step->op == PS_FN_divides ? 1 : ps_min(m->size, nextafter(PS_NARROW, 0));
}

// Residues can refute a condition but not confirm it.
static void leave_unrefuted(ps_column *y, const bool *refuted, int count) {
  y->size = 1;
  for (int i = 0; i < count; i++) {
    y->low[i] = 0;
    if (!refuted[i]) ps_flaw(y, i, PS_LANE_UNKNOWN);
  }
}

static void refute_zeros(ps_lane_block *block, int step, ps_column *y, int count) {
  const uint64_t *rests = modulo_one(block, step, PS_MODULUS, y, count);
  bool refuted[PS_SCAN_LANES];
  for (int i = 0; i < count; i++) refuted[i] = rests[i] != 0;
  leave_unrefuted(y, refuted, count);
}

// Where small moduli fail, as they do for n! + 1, each large prime refutes half of what is left.
static void refute_squares(ps_lane_block *block, int step, ps_column *y, int count) {
  enum {
    PASSES = 3,
    PRIMES = 3,
    FEW = 8
  }; // with 1 lane in FEW left, a pass costs as much as it saves
  static const uint64_t primes[PASSES][PRIMES] = {
      {2097143, 2097133, 2097131}, {2097097, 2097091, 2097083}, {2097047, 2097041, 2097031}};
  bool refuted[PS_SCAN_LANES];
  const uint64_t *rests = modulo_one(block, step, PS_SQUARE_MODULUS, y, count);
  int left = 0;
  for (int i = 0; i < count; i++) refuted[i] = !ps_may_be_square(rests[i]), left += !refuted[i];
  for (int k = 0; k < PASSES && left > count / FEW; k++) {
    rests = modulo_one(block, step, primes[k][0] * primes[k][1] * primes[k][2], y, count);
    for (int i = 0; i < count; i++)
      for (int j = 0; j < PRIMES && !refuted[i]; j++)
        refuted[i] = ps_jacobi(rests[i], primes[k][j]) < 0, left -= refuted[i];
  }
  leave_unrefuted(y, refuted, count);
}

bool ps_by_residues(ps_lane_block *block, const ps_step *step, ps_column *y, int count) {
  int op = step->op, large = step->operands[op == PS_FN_divides];
  bool has_modulus = op == PS_FN_mod || op == PS_FN_divides || op == PS_FN_powmod;
  if (!has_modulus && op != PS_STEP_IS_ZERO && op != PS_FN_is_square) return false;
  if (ps_block_bound(block, large) < PS_WIDE && op != PS_FN_powmod) return false;
  if (has_modulus)
    remainders(block, step, y, count);
  else
    (op == PS_FN_is_square ? refute_squares : refute_zeros)(block, large, y, count);
  return true;
}
