#include "solve/complete/discrete/residue_sieve.h"

#include <string.h>

#include "base/lanes.h"
#include "base/memory.h"

// Coprime, and at most 64 so that a set of residues is one word. Each typically halves the
// survivors. The coefficients are first reduced by the product of each batch.
static const int moduli[] = {64, 63, 55, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61};
enum { MODULUS_COUNT = sizeof moduli / sizeof *moduli, BATCH = MODULUS_COUNT / 2 };
enum { MAX_SETS = 4096, PATTERNS = 64, PATTERN_WORDS = 64 + PS_BLOCK_WORDS };
enum { MAX_VARYING = 10 }; // coefficients, whose residues must fit one key
#define WEAK_DENSITY 0.9   // a modulus that lets more through does not pay for its pass

// In nanoseconds.
#define PRODUCT_COST 3.0 // of one term at one residue, in working out a set
#define WHEEL_COST 5000  // to make a wheel's tables
#define MODULUS_COST 50  // to bring one more modulus into a row

// The residues of y that survive, given the residues of the coefficients.
typedef struct {
  uint64_t key, survivors; // key 0 is unused
  double density;
} residue_set;

// A set written out over `modulus` words and one more block.
typedef struct {
  uint64_t survivors, words[PATTERN_WORDS];
} pattern;

// Its tables are made when a row first needs them.
typedef struct {
  int modulus;
  uint64_t y_residues, z_residues; // that the unknowns' domains allow
  double credit;                   // the time that missing sets would have saved
  size_t set_count;                // a power of two
  residue_set *sets;
  pattern *patterns;
  uint8_t (*y_powers)[PS_MAX_MONOMIALS], (*z_powers)[PS_MAX_MONOMIALS]; // by residue
} wheel;

// A pattern in use, and how far round it the row has come.
typedef struct {
  const uint64_t *words;
  int offset, step, modulus;
} turning;

struct ps_residue_sieve {
  const ps_curve *curve;
  const ps_problem *problem;
  bool mixed; // some monomial holds both y and z
  int varying_count, varying[PS_MAX_MONOMIALS];
  wheel wheels[MODULUS_COUNT];

  int active_count;
  turning active[MODULUS_COUNT];
};

ps_residue_sieve *ps_residue_sieve_new(const ps_curve *curve, const ps_problem *problem) {
  ps_residue_sieve *sieve = PS_NEW(ps_residue_sieve, 1);
  if (sieve == NULL) return NULL;
  sieve->curve = curve;
  sieve->problem = problem;
  for (int k = 0; k < curve->monomial_count; k++) {
    ps_monomial monomial = curve->monomials[k];
    sieve->mixed |= monomial.y_power > 0 && monomial.z_power > 0;
    if (monomial.varies) sieve->varying[sieve->varying_count++] = k;
  }
  for (int i = 0; i < MODULUS_COUNT; i++) sieve->wheels[i].modulus = moduli[i];
  return sieve;
}

void ps_residue_sieve_free(ps_residue_sieve *sieve) {
  for (int i = 0; sieve != NULL && i < MODULUS_COUNT; i++) {
    free(sieve->wheels[i].sets);
    free(sieve->wheels[i].patterns);
    free(sieve->wheels[i].y_powers);
  }
  free(sieve);
}

// A prime shares no factor with the modulus, unless it is that factor.
static uint64_t domain_residues(const ps_range *range, int modulus) {
  uint64_t residues = UINT64_MAX >> (64 - modulus);
  for (int factor = 2, rest = modulus; range->domain == PS_PRIMES && rest > 1; factor++) {
    if (rest % factor != 0) continue;
    while (rest % factor == 0) rest /= factor;
    for (int r = 0; r < modulus; r += factor)
      if (r != factor % modulus || factor < range->first) residues &= ~(UINT64_C(1) << r);
  }
  return residues;
}

static uint8_t small_power(unsigned base, int exponent, unsigned modulus) {
  unsigned power = 1;
  while (exponent-- > 0) power = power * base % modulus;
  return (uint8_t)power;
}

static ps_status set_up(const ps_residue_sieve *sieve, wheel *w) {
  const ps_curve *curve = sieve->curve;
  w->patterns = PS_NEW(pattern, PATTERNS);
  w->y_powers = ps_allocate(2 * 64, sizeof *w->y_powers);
  if (w->patterns == NULL || w->y_powers == NULL) return PS_NO_MEMORY;
  w->z_powers = w->y_powers + 64;
  w->y_residues = domain_residues(&sieve->problem->ranges[curve->y], w->modulus);
  w->z_residues = domain_residues(&sieve->problem->ranges[curve->z], w->modulus);
  for (int r = 0; r < w->modulus; r++) {
    for (int k = 0; k < curve->monomial_count; k++) {
      w->y_powers[r][k] = small_power(r, curve->monomials[k].y_power, w->modulus);
      w->z_powers[r][k] = small_power(r, curve->monomials[k].z_power, w->modulus);
    }
  }
  w->set_count = sieve->varying_count <= 1 ? 64 : MAX_SETS;
  w->sets = PS_NEW(residue_set, w->set_count);
  return w->sets == NULL ? PS_NO_MEMORY : PS_OK;
}

// The values that the monomials with z take together, as z runs over its residues.
static uint64_t image_of_z(const wheel *w, int count, const unsigned *factors) {
  uint64_t image = 0;
  for (uint64_t rest = w->z_residues; rest != 0; rest &= rest - 1) {
    unsigned total = 0;
    for (int k = 0; k < count; k++) total += factors[k] * w->z_powers[__builtin_ctzll(rest)][k];
    image |= UINT64_C(1) << total % (unsigned)w->modulus;
  }
  return image;
}

static uint64_t find_survivors(const ps_residue_sieve *sieve, const wheel *w,
                               const uint64_t *coefficients) {
  const ps_curve *curve = sieve->curve;
  unsigned m = (unsigned)w->modulus, reduced[PS_MAX_MONOMIALS], with_z[PS_MAX_MONOMIALS];
  for (int k = 0; k < curve->monomial_count; k++) reduced[k] = (unsigned)(coefficients[k] % m);
  uint64_t survivors = 0, image = 0;
  for (uint64_t rest = w->y_residues; rest != 0; rest &= rest - 1) {
    unsigned without_z = 0;
    for (int k = 0; k < curve->monomial_count; k++) {
      unsigned factor = reduced[k] * w->y_powers[__builtin_ctzll(rest)][k];
      with_z[k] = curve->monomials[k].z_power > 0 ? factor : 0;
      without_z += factor - with_z[k];
    }
    if (sieve->mixed || image == 0) image = image_of_z(w, curve->monomial_count, with_z);
    if (image >> without_z * (m - 1) % m & 1) survivors |= rest & -rest;
  }
  return survivors;
}

// Working out a set is put off until doing without it has cost as much. NULL until then.
static ps_status look_up(const ps_residue_sieve *sieve, wheel *w, const uint64_t *coefficients,
                         double saving, const residue_set **found) {
  uint64_t key = 1;
  for (int k = 0; k < sieve->varying_count; k++)
    key = key << 6 | coefficients[sieve->varying[k]] % (uint64_t)w->modulus;
  size_t place = key ^ key >> 12 ^ key >> 24 ^ key >> 36;
  *found = w->sets != NULL ? &w->sets[place & (w->set_count - 1)] : NULL;
  if (*found != NULL && (*found)->key == key) return PS_OK;

  *found = NULL;
  double cost =
      PRODUCT_COST * w->modulus * (sieve->mixed ? w->modulus : 3) * sieve->curve->monomial_count;
  w->credit += saving;
  if (w->credit < cost + (w->sets == NULL ? WHEEL_COST : 0)) return PS_OK;
  w->credit -= cost;
  if (w->sets == NULL) PS_TRY(set_up(sieve, w));
  uint64_t survivors = find_survivors(sieve, w, coefficients);
  residue_set *set = &w->sets[place & (w->set_count - 1)];
  *set =
      (residue_set){key, survivors,
                    (double)__builtin_popcountll(survivors) / __builtin_popcountll(w->y_residues)};
  *found = set;
  return PS_OK;
}

static const uint64_t *pattern_of(wheel *w, const residue_set *set) {
  pattern *p = &w->patterns[(size_t)(set - w->sets) % PATTERNS];
  if (p->survivors == set->survivors) return p->words;
  p->survivors = set->survivors;
  ps_uint128 repeated = 0;
  for (int shift = 0; shift < 128; shift += w->modulus)
    repeated |= (ps_uint128)p->survivors << shift;
  for (int i = 0, shift = 0; i < w->modulus + PS_BLOCK_WORDS; i++) {
    p->words[i] = (uint64_t)(repeated >> shift);
    shift = (shift + 64) % w->modulus;
  }
  return p->words;
}

static void reduce_coefficients(const ps_curve *curve, const int *batch, uint64_t *coefficients) {
  const ps_polynomial *polynomial = curve->polynomial;
  uint64_t product = 1; // below 2^48, so the sums cannot overflow
  for (int i = 0; i < BATCH; i++) product *= (uint64_t)batch[i];
  memset(coefficients, 0, (size_t)curve->monomial_count * sizeof *coefficients);
  for (int t = 0; t < polynomial->term_count; t++)
    coefficients[curve->monomial_of_term[t]] +=
        ps_term_modulo(&polynomial->terms[t], polynomial->variable_count, curve->values, product);
}

ps_status ps_residue_sieve_start(ps_residue_sieve *sieve, int64_t first_word,
                                 double unsieved_cost) {
  uint64_t coefficients[PS_MAX_MONOMIALS];
  double cost = sieve->varying_count <= MAX_VARYING ? unsieved_cost : 0;
  sieve->active_count = 0;
  for (int i = 0; i < MODULUS_COUNT && cost > MODULUS_COST; i++) {
    if (i % BATCH == 0) reduce_coefficients(sieve->curve, moduli + i, coefficients);
    wheel *w = &sieve->wheels[i];
    const residue_set *set;
    PS_TRY(look_up(sieve, w, coefficients, cost / 2, &set));
    if (set == NULL || set->density > WEAK_DENSITY) continue;
    cost *= set->density;
    int offset = (int)ps_modulo(first_word, (uint64_t)w->modulus);
    sieve->active[sieve->active_count++] =
        (turning){pattern_of(w, set), offset, PS_BLOCK_WORDS % w->modulus, w->modulus};
  }
  return PS_OK;
}

enum { BLOCK_LANES = PS_BLOCK_WORDS / PS_LANES };

PS_KERNEL(intersect, (ps_residue_sieve * sieve, uint64_t *words, bool *any), (sieve, words, any)) {
  ps_bit_lanes block[BLOCK_LANES], all = {0};
  PS_UNROLLED for (int i = 0; i < BLOCK_LANES; i++) block[i] = ~all;
  for (turning *t = sieve->active; t < sieve->active + sieve->active_count; t++) {
    const ps_bit_lanes *source = (const ps_bit_lanes *)(t->words + t->offset);
    PS_UNROLLED for (int i = 0; i < BLOCK_LANES; i++) block[i] &= source[i];
    t->offset += t->step;
    t->offset -= t->offset >= t->modulus ? t->modulus : 0;
  }
  PS_UNROLLED for (int i = 0; i < BLOCK_LANES; i++) all |= ((ps_bit_lanes *)words)[i] = block[i];
  *any = (all[0] | all[1] | all[2] | all[3]) != 0;
}

bool ps_residue_sieve_next(ps_residue_sieve *sieve, uint64_t *words) {
  bool any;
  intersect(sieve->problem->avx2, sieve, words, &any);
  return any;
}
