// A polynomial that must be a multiple of a fixed number leaves a line only some residues.
#include "number/factor.h"
#include "number/modular.h"
#include "solve/complete/scan/line.h"
#include "solve/complete/scan/residues.h"

// Shorter lines are tested in less time than it takes to solve for them.
enum { SHORTEST_LINEAR = 64, SHORTEST_FACTORED = 1024 };
#define MOST_TRIED 0x1p26 // residues of one modulus: about half a second

int ps_quadratic_roots(const ps_int128 values[3], uint64_t prime, uint64_t roots[2]) {
  uint64_t v[3], inverse, root;
  for (int i = 0; i < 3; i++) v[i] = ps_wide_residue(values[i], prime);
  // Twice the polynomial is a t^2 + b t + c.
  uint64_t rise = ps_submod(v[1], v[0], prime),
           a = ps_submod(ps_submod(v[2], v[1], prime), rise, prime);
  uint64_t minus_b = ps_submod(a, ps_addmod(rise, rise, prime), prime),
           c = ps_addmod(v[0], v[0], prime);
  if (a == 0) {
    if (!ps_invmod(minus_b, prime, &inverse)) return c == 0 ? -1 : 0;
    roots[0] = ps_mulmod(c, inverse, prime);
    return 1;
  }
  uint64_t twice_a = ps_addmod(a, a, prime),
           four_ac = ps_mulmod(twice_a, ps_addmod(c, c, prime), prime);
  if (!ps_sqrtmod(ps_submod(ps_mulmod(minus_b, minus_b, prime), four_ac, prime), prime, &root))
    return 0;
  ps_invmod(twice_a, prime, &inverse);
  roots[0] = ps_mulmod(ps_addmod(minus_b, root, prime), inverse, prime);
  roots[1] = ps_mulmod(ps_submod(minus_b, root, prime), inverse, prime);
  return root == 0 ? 1 : 2;
}

typedef struct {
  ps_line *line;
  int multiple;
  uint64_t modulus;
} congruence;

static bool first_residues(const congruence *c, ps_int128 values[3]) {
  ps_line_sample(c->line, c->line->wheel.start, 3);
  const ps_column *rests = ps_block_residues(c->line->block, c->multiple, c->modulus, 3);
  for (int i = 0; i < 3; i++) values[i] = rests->low[i];
  return !rests->flawed;
}

static ps_status solve_linear(const congruence *c) {
  ps_int128 values[3];
  if (!first_residues(c, values)) return PS_OK;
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

// Prime by prime, and from each power of it to the next.
static ps_status solve_by_lifting(congruence c, int degree) {
  ps_factors factors;
  ps_int128 values[3];
  uint64_t roots[2];
  bool is_quadratic = degree == 2 && first_residues(&c, values);
  ps_word_factor(c.modulus, &factors);
  for (int i = 0; i < factors.count; i++) {
    uint64_t prime = c.modulus = factors.primes[i];
    int count = is_quadratic && prime > 2 ? ps_quadratic_roots(values, prime, roots) : -1;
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
