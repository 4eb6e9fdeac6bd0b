// A polynomial that must be a multiple of a fixed number leaves a line only some residues.
#include "number/factor.h"
#include "number/modular.h"
#include "number/modular_roots.h"
#include "solve/complete/scan/line.h"
#include "solve/complete/scan/residues.h"

// Shorter lines are tested in less time than it takes to solve for them.
enum { SHORTEST_LINEAR = 64, SHORTEST_FACTORED = 1024 };
enum { LAST_TRIED = 1000 }; // past degree 2, trying the residues of a smaller prime is faster
#define MOST_TRIED 0x1p26   // residues of one modulus: about half a second

typedef struct {
  ps_line *line;
  int multiple;
  uint64_t modulus;
} congruence;

static bool first_residues(const congruence *c, int count, ps_int128 *values) {
  ps_line_sample(c->line, c->line->wheel.start, count);
  const ps_column *rests = ps_block_residues(c->line->block, c->multiple, c->modulus, count);
  for (int i = 0; i < count; i++) values[i] = rests->low[i];
  return !rests->flawed;
}

static ps_status solve_linear(const congruence *c) {
  ps_int128 values[2];
  if (!first_residues(c, 2, values)) return PS_OK;
  uint64_t value = (uint64_t)values[0], fall = ps_submod(value, (uint64_t)values[1], c->modulus);
  uint64_t common = ps_word_gcd(fall, c->modulus), period = c->modulus / common, root;
  ps_invmod(fall / common, period, &root);
  root = ps_mulmod(value / common, root, period);
  return ps_wheel_restrict(&c->line->wheel, period, &root, value % common == 0);
}

static ps_status keep_roots(void *context, uint64_t *offsets, int *count) {
  const congruence *c = context;
  ps_lane_block *block = c->line->block;
  int64_t values[PS_SIFT_BATCH];
  for (int i = 0; i < *count; i++) values[i] = ps_wheel_at(&c->line->wheel, offsets[i]);
  ps_block_set(block, c->line->unknown, values, *count);
  const ps_column *rests = ps_block_residues(block, c->multiple, c->modulus, *count);
  int kept = 0;
  for (int i = 0; i < *count; i++)
    if (rests->low[i] == 0 || ps_flaw_at(rests, i) != 0) offsets[kept++] = offsets[i];
  *count = kept;
  ps_tables_spend(&block->tables, 0);
  return block->tables.status;
}

static ps_status solve_by_trial(congruence *c) {
  ps_wheel *wheel = &c->line->wheel;
  double growth = (double)ps_wheel_growth(wheel, c->modulus);
  if (2 * growth > ps_wheel_turns(wheel) && growth > SHORTEST_LINEAR) return PS_OK;
  if (growth * (double)wheel->offsets.count > MOST_TRIED) return PS_OK;
  return ps_wheel_sift(wheel, c->modulus, keep_roots, c);
}

// slope * part + offset, modulo a prime.
typedef struct {
  uint64_t slope, offset;
  int part; // a step; -1 if the rest is not known, or the slope is 0
} linear_view;

// Follows sums and multiples down to the one part that varies along the line.
static linear_view view_of(const congruence *c, int step) {
  ps_line *line = c->line;
  uint64_t p = c->modulus;
  for (linear_view view = {1, 0, step};;) {
    const ps_step *s = ps_step_at(line->block->program, view.part);
    if (s->op < PS_STEP_ADD || s->op > PS_STEP_MULTIPLY) return view;
    int fixed = ps_line_degree(line, s->operands[0]) != 0;
    if (ps_line_degree(line, s->operands[fixed]) != 0) return view;
    const ps_column *rest = ps_block_residues(line->block, s->operands[fixed], p, 1);
    uint64_t term = ps_mulmod(view.slope, (uint64_t)rest->low[0], p);
    uint64_t *subtrahend = fixed == 1 ? &term : &view.slope;
    if (s->op == PS_STEP_SUBTRACT) *subtrahend = ps_submod(0, *subtrahend, p);
    if (s->op == PS_STEP_MULTIPLY)
      view.slope = term;
    else
      view.offset = ps_addmod(view.offset, term, p);
    view.part = rest->flawed || view.slope == 0 ? -1 : s->operands[!fixed];
    if (view.part < 0) return view;
  }
}

// The part's value where the whole has this one.
static uint64_t part_for(linear_view view, uint64_t value, uint64_t prime) {
  uint64_t inverse;
  ps_invmod(view.slope, prime, &inverse);
  return ps_mulmod(ps_submod(value, view.offset, prime), inverse, prime);
}

// For a (b x + c)^k + d, with k of any size. Returns as ps_modular_roots does.
static int roots_of_power(const congruence *c, uint64_t *roots) {
  ps_line *line = c->line;
  uint64_t p = c->modulus;
  ps_line_sample(line, line->wheel.start, 1);
  linear_view outer = view_of(c, c->multiple);
  const ps_step *power = outer.part < 0 ? NULL : ps_step_at(line->block->program, outer.part);
  ps_int128 exponent;
  if (power == NULL || power->op != PS_STEP_POWER ||
      !ps_block_single(line->block, power->operands[1], &exponent) || exponent <= 0 ||
      exponent > INT64_MAX)
    return -1;
  linear_view base = view_of(c, power->operands[0]);
  if (base.part != line->unknown) return -1;
  int count = ps_modular_radicals((uint64_t)exponent, part_for(outer, 0, p), p, roots);
  for (int k = 0; k < count; k++)
    roots[k] = ps_submod(part_for(base, roots[k], p), ps_wide_residue(line->wheel.start, p), p);
  return count;
}

// Prime by prime, and from each power of it to the next.
static ps_status solve_by_lifting(congruence c, int degree) {
  ps_factors factors;
  ps_int128 values[PS_MOST_MODULAR_ROOTS + 1];
  uint64_t roots[PS_MOST_MODULAR_ROOTS];
  bool has_values = degree <= PS_MOST_MODULAR_ROOTS && first_residues(&c, degree + 1, values);
  ps_word_factor(c.modulus, &factors);
  for (int i = 0; i < factors.count; i++) {
    uint64_t prime = c.modulus = factors.primes[i];
    int count = -1;
    if (has_values && prime > (degree == 2 ? 2 : LAST_TRIED))
      count = ps_modular_roots(values, degree, prime, roots);
    else if (prime > LAST_TRIED)
      count = roots_of_power(&c, roots);
    PS_TRY(count >= 0 ? ps_wheel_restrict(&c.line->wheel, prime, roots, count)
                      : solve_by_trial(&c));
    for (int e = 1; e < factors.exponents[i]; e++) {
      c.modulus *= prime;
      PS_TRY(solve_by_trial(&c));
    }
  }
  return PS_OK;
}

// The linear ones go first, since they cost least and leave least.
ps_status ps_line_apply_congruences(ps_line *line) {
  for (int linear = 1; linear >= 0; linear--) {
    for (const ps_filter *f = line->filters; f < line->filters + line->filter_count; f++) {
      int degree = ps_line_degree(line, f->check->multiple);
      if (degree == PS_NO_POLYNOMIAL || (degree <= 1) != linear ||
          ps_line_degree(line, f->check->modulus) != 0)
        continue;
      if (ps_wheel_size(&line->wheel) < (linear ? SHORTEST_LINEAR : SHORTEST_FACTORED)) break;
      ps_int128 modulus;
      if (!ps_block_single(line->block, f->check->modulus, &modulus) || modulus == 0 ||
          ps_wide_magnitude(modulus) > INT64_MAX)
        continue;
      congruence c = {line, f->check->multiple, (uint64_t)ps_wide_magnitude(modulus)};
      PS_TRY(linear ? solve_linear(&c) : solve_by_lifting(c, degree));
    }
  }
  return PS_OK;
}
