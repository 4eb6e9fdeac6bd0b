#include "solve/complete/scan/sieving.h"

#include "number/modular_roots.h"
#include "solve/complete/scan/residues.h"

enum {
  MOST_FORMS = 32,
  LAST_FOR_SQUARES = 53,  // a further prime would save less than it costs
  DEEPEST_TRIAL = 2048,   // roots past degree 2 are found by trying every residue
  FEWEST_TURNS = 1 << 13, // that the wheel must keep, or its rows would be all set-up
};
#define DEEPEST 0x1p21   // past this a prime seldom hits a segment
#define SET_UP 1e5       // nanoseconds of testing that make a sieve worth its start
#define LOOKED_UP 0x1p26 // the prime map holds values up to here

// A polynomial that must be a square, or `denominator` times a prime.
typedef struct {
  int step, degree;
  ps_filter *filter;     // NULL for the unknown itself
  ps_int128 denominator; // 0 for a square
  ps_int128 values[3];   // at the first offsets, if the degree is at most 2
  ps_interval range;     // of the prime
  double depth;          // the last prime to sieve by
} form;

typedef struct {
  ps_line *line;
  ps_bit_sieve *sieve;
  form forms[MOST_FORMS];
  int count;
  bool has_squares;
  uint32_t modulus;
  int banned_count;
  uint32_t banned[DEEPEST_TRIAL];
} forms;

static void include(forms *all, int step, ps_filter *filter, ps_int128 denominator) {
  int degree = ps_line_degree(all->line, step);
  if (degree == 0 || degree == PS_NO_POLYNOMIAL || all->count == MOST_FORMS) return;
  all->forms[all->count++] = (form){step, degree, filter, denominator, .depth = LAST_FOR_SQUARES};
  all->has_squares |= denominator == 0;
}

static void gather(forms *all) {
  ps_line *line = all->line;
  if (line->is_prime) include(all, line->unknown, NULL, 1);
  for (ps_filter *f = line->filters; f < line->filters + line->filter_count; f++) {
    ps_int128 denominator;
    include(all, f->check->square, f, 0);
    if (f->check->prime >= 0 && ps_line_degree(line, f->check->denominator) == 0 &&
        ps_block_single(line->block, f->check->denominator, &denominator) && denominator > 0)
      include(all, f->check->prime, f, denominator);
  }
}

// Sets the forms' ranges and depths for the present wheel. False if a range starts too low.
static bool measure(forms *all) {
  const ps_wheel *wheel = &all->line->wheel;
  ps_interval x = ps_from_integers(wheel->start, ps_wheel_at(wheel, wheel->span));
  double size = ps_wheel_size(wheel), turns = ps_wheel_turns(wheel);
  bool high_enough = true;
  for (form *f = all->forms; f < all->forms + all->count; f++) {
    if (f->denominator == 0) continue;
    f->range =
        ps_widened(ps_scaled(ps_block_range(all->line->block, f->step, all->line->unknown, x),
                             1 / (double)f->denominator),
                   4 * DBL_EPSILON);
    // A prime p saves about size / 10 p tests, and costs half a test to set up, or two.
    double worth = ps_min(size / (f->degree == 1 ? 8 : 32), turns);
    double root = sqrt(ps_max(f->range.hi, 0)) + 1; // to sieve this far saves the primes' tests too
    f->depth = ps_min(root <= 8 * worth ? root : worth, DEEPEST);
    if (f->degree > 2) f->depth = ps_min(f->depth, ps_min(sqrt(size), DEEPEST_TRIAL));
    high_enough &= f->range.lo > f->depth;
  }
  return high_enough;
}

static double cost_of_testing(const forms *all) {
  const ps_line *line = all->line;
  double each = 3;
  for (const form *f = all->forms; f < all->forms + all->count; f++)
    if (f->denominator != 0 && f->range.hi > LOOKED_UP) each = 30;
  bool is_listed = line->is_prime && all->forms[0].range.hi <= LOOKED_UP && line->wheel.period == 1;
  return ps_wheel_size(&line->wheel) * (is_listed ? 0.1 + each / 10 : each);
}

static void ban(forms *all, uint64_t residue) {
  for (int i = 0; i < all->banned_count; i++)
    if (all->banned[i] == residue) return;
  all->banned[all->banned_count++] = (uint32_t)residue;
}

static void ban_by_trial(forms *all, const form *f, uint32_t prime) {
  uint32_t modulus = all->modulus;
  uint64_t squares = 0;
  for (uint32_t k = 0; f->denominator == 0 && k < modulus; k++)
    squares |= UINT64_C(1) << k * k % modulus;
  for (uint32_t first = 0; first < modulus; first += PS_SCAN_LANES) {
    int count = modulus - first < PS_SCAN_LANES ? (int)(modulus - first) : PS_SCAN_LANES;
    ps_line_sample(all->line, ps_wheel_at(&all->line->wheel, first), count);
    const ps_column *rests = ps_block_residues(all->line->block, f->step, modulus, count);
    for (int i = 0; i < count; i++) {
      uint32_t rest = (uint32_t)rests->low[i];
      bool fails = f->denominator == 0 ? (squares >> rest & 1) == 0
                                       : rest == 0 || (modulus > prime && rest % prime == 0);
      if (fails && ps_flaw_at(rests, i) == 0) ban(all, first + (uint32_t)i);
    }
  }
}

static ps_status keep_unbanned(void *context, uint64_t *offsets, int *count) {
  const forms *all = context;
  int kept = 0;
  for (int i = 0; i < *count; i++) {
    uint64_t residue = offsets[i] % all->modulus;
    bool allowed = true;
    for (int k = 0; k < all->banned_count; k++) allowed &= all->banned[k] != residue;
    if (allowed) offsets[kept++] = offsets[i];
  }
  *count = kept;
  return PS_OK;
}

// The first moduli go into the wheel, where they save the most. *placed is false if there is no
// way.
static ps_status place(forms *all, bool *placed) {
  ps_wheel *wheel = &all->line->wheel;
  uint64_t growth = ps_wheel_growth(wheel, all->modulus),
           left = all->modulus - (uint64_t)all->banned_count;
  bool fits = all->sieve->moduli.count == 0 &&
              wheel->offsets.count * (growth < left ? growth : left) <= PS_SIEVE_ROWS &&
              ps_wheel_turns(wheel) / (double)growth >= FEWEST_TURNS;
  *placed = true;
  if (growth == 1 || left == 0 || fits)
    return ps_wheel_sift(wheel, all->modulus, keep_unbanned, all);
  *placed = growth == all->modulus;
  return *placed ? ps_bit_sieve_ban(all->sieve, all->modulus, all->banned, all->banned_count)
                 : PS_OK;
}

// *missed is set if some multiples of the prime stay in.
static ps_status sieve_by(forms *all, uint32_t prime, bool *missed) {
  all->modulus = !all->has_squares || prime > 3 ? prime : prime == 2 ? 16 : 9;
  all->banned_count = 0;
  for (const form *f = all->forms; f < all->forms + all->count; f++) {
    if (prime > f->depth || (f->denominator > 1 && f->denominator % prime == 0)) continue;
    uint64_t roots[2];
    bool by_formula = f->denominator != 0 && f->degree <= 2 && prime > 3;
    int count = by_formula ? ps_modular_roots(f->values, f->degree, prime, roots) : -1;
    for (int i = 0; i < count; i++) ban(all, roots[i]);
    if (count < 0 && prime <= DEEPEST_TRIAL) ban_by_trial(all, f, prime);
    *missed |= count < 0 && prime > DEEPEST_TRIAL;
    all->line->block->tables.worker->work += f->degree == 1 ? 50 : 250;
  }
  bool placed = true;
  if (all->banned_count > 0) PS_TRY(place(all, &placed));
  *missed |= !placed;
  return PS_OK;
}

static ps_status fill_sieve(forms *all, ps_sieving *sieving) {
  ps_line *line = all->line;
  ps_tables *tables = &line->block->tables;
  double depth = 0;
  ps_line_sample(line, line->wheel.start, 3);
  for (form *f = all->forms; f < all->forms + all->count; f++) {
    if (f->degree <= 2 && !ps_line_values(line, f->step, 3, f->values))
      f->degree = PS_HIGH_DEGREE, f->depth = ps_min(f->depth, LAST_FOR_SQUARES);
    depth = ps_max(depth, f->depth);
  }
  bool missed = false;
  const uint32_t *primes = ps_tables_primes(tables, (int64_t)depth);
  for (; ps_tables_spend(tables, 20) && *primes <= depth && line->wheel.offsets.count > 0; primes++)
    PS_TRY(sieve_by(all, *primes, &missed));
  *sieving = PS_SIEVED;
  for (const form *f = all->forms; f < all->forms + all->count; f++) {
    if (missed || f->denominator != 1 || f->degree > 2 || f->depth * f->depth <= f->range.hi)
      continue;
    if (f->filter != NULL)
      f->filter->sieved = true;
    else
      *sieving = PS_SIEVED_TO_PRIMES;
  }
  return tables->status;
}

ps_status ps_line_sieve(ps_line *line, ps_bit_sieve *sieve, ps_sieving *sieving) {
  ps_wheel *wheel = &line->wheel;
  *sieving = PS_UNSIEVED;
  if (ps_wheel_turns(wheel) < DEEPEST_TRIAL || wheel->offsets.count > PS_SIEVE_ROWS) return PS_OK;
  forms all;
  all.line = line, all.sieve = sieve, all.count = 0, all.has_squares = false;
  gather(&all);
  if (all.count == 0) return PS_OK;
  for (;; wheel->span /= 2) {
    bool high_enough = measure(&all);
    if (cost_of_testing(&all) < SET_UP || ps_wheel_turns(wheel) < DEEPEST_TRIAL) return PS_OK;
    if (high_enough) break;
  }
  ps_bit_sieve_reset(sieve, wheel, line->block->tables.worker->problem->avx2);
  return fill_sieve(&all, sieving);
}
