#include "solve/complete/discrete/obstruction.h"

#include "base/memory.h"
#include "expr/arithmetic_facts.h"
#include "expr/function.h"
#include "expr/polynomial.h"
#include "number/word.h"

enum { MOST_FACTS = 64 };
enum { TERM_BUDGET = 200000, TERM_COST = 20 }; // a few milliseconds in all
enum { EXPANSION_COST = 3000 };                // nanoseconds, for each constraint

// Powers of primes, small enough for a set of residues to fit a word.
static const struct {
  int modulus, prime;
} MODULI[] = {{2, 2},   {3, 3},   {4, 2},   {5, 5},   {7, 7},   {8, 2},   {9, 3},
              {11, 11}, {13, 13}, {16, 2},  {17, 17}, {19, 19}, {23, 23}, {25, 5},
              {27, 3},  {29, 29}, {31, 31}, {32, 2},  {37, 37}, {41, 41}, {43, 43}};

typedef struct {
  const ps_enclosure *enclosure;
  const ps_range *ranges;
  ps_expander *expander;
  int fact_count, budget, modulus, prime;
  bool is_primitive; // the variables are any integers without a common factor
  ps_fact facts[MOST_FACTS];
  unsigned variables[MOST_FACTS], used;
  // Sets of residues.
  uint64_t of_fact[MOST_FACTS], of_variable[PS_MAX_VARIABLES];
  int64_t values[PS_MAX_VARIABLES];
} sieve;

static uint64_t residues_of_primes(const sieve *s, double least) {
  uint64_t set = (uint64_t)(least <= s->prime) << s->prime % s->modulus;
  for (int r = 0; r < s->modulus; r++) set |= (uint64_t)(r % s->prime != 0) << r;
  return set;
}

static bool is_prime_unknown(const sieve *s, int node) {
  return node < s->enclosure->tape->unknown_count && s->ranges[node].domain == PS_PRIMES;
}

static bool has_fixed_base(const sieve *s, ps_node node) {
  const ps_interval *range = s->enclosure->range;
  return node.op == PS_POWER && ps_width(range[node.a]) == 0 &&
         ps_magnitude(range[node.a]) < 0x1p53;
}

// Of b^k, or of k! if b is negative, for the values k of a node. From the modulus on both repeat
// with a period below that, so its double shows what the odd k give.
static uint64_t residues_of_products(const sieve *s, int b, int node) {
  double least = s->enclosure->range[node].lo;
  bool only_odd = is_prime_unknown(s, node) && least > 2;
  uint64_t set = 0;
  for (int k = 0, product = 1; k <= 3 * s->modulus; k++) {
    if (k >= ps_min(least, s->modulus) && (k % 2 == 1 || !only_odd)) set |= UINT64_C(1) << product;
    product = product * (b < 0 ? k + 1 : b) % s->modulus;
  }
  return set;
}

// A power among the variables has a whole base, and a whole exponent that is not negative.
static uint64_t residues_of_variable(const sieve *s, int index) {
  const ps_interval *range = s->enclosure->range;
  ps_node node = s->enclosure->tape->nodes[index];
  uint64_t all = (UINT64_C(1) << s->modulus) - 1;
  if (s->is_primitive) return all;
  if (is_prime_unknown(s, index)) return residues_of_primes(s, range[index].lo);
  if (ps_calls(node, PS_FN_factorial)) return residues_of_products(s, -1, node.a);
  if (node.op == PS_POWER && is_prime_unknown(s, node.a) && range[node.a].lo > s->prime)
    return residues_of_primes(s, INFINITY);
  if (has_fixed_base(s, node))
    return residues_of_products(s, (int)ps_modulo((int64_t)range[node.a].lo, (uint64_t)s->modulus),
                                node.b);
  return all;
}

static uint64_t residues_of_fact(const sieve *s, const ps_fact *fact) {
  int step = (int)ps_gcd(ps_poly_content(fact->divisor, 0), s->modulus);
  if (fact->kind == PS_IS_PRIME && step == 1 && fact->least > s->prime)
    return residues_of_primes(s, fact->least);
  uint64_t set = 0;
  for (int r = 0; r < s->modulus; r++)
    set |= UINT64_C(1) << r * (fact->kind == PS_IS_SQUARE ? r : step) % s->modulus;
  return set;
}

// Checks the facts whose last variable is the highest of `known`.
static bool facts_hold(sieve *s, unsigned known) {
  for (int k = 0; k < s->fact_count; k++) {
    if (ps_word_bits(s->variables[k]) != ps_word_bits(known)) continue;
    ps_poly a = s->facts[k].value;
    uint64_t total = 0, modulus = (uint64_t)s->modulus;
    for (int i = 0; i < a.count; i++)
      total += ps_term_modulo(&a.terms[i], ps_word_bits(known), s->values, modulus);
    s->budget -= a.count;
    if ((s->of_fact[k] >> total % modulus & 1) == 0) return false;
  }
  return true;
}

static bool has_unit(const sieve *s) {
  for (unsigned set = s->used; set != 0; set &= set - 1)
    if (s->values[__builtin_ctz(set)] % s->prime != 0) return true;
  return false;
}

// Also true once the budget is spent.
static bool has_solution(sieve *s, unsigned known) {
  if (--s->budget < 0) return true;
  if (!facts_hold(s, known)) return false;
  if (known == s->used) return !s->is_primitive || has_unit(s);
  int v = __builtin_ctz(s->used & ~known);
  for (uint64_t set = s->of_variable[v]; set != 0; set &= set - 1) {
    s->values[v] = __builtin_ctzll(set);
    if (has_solution(s, known | 1U << v)) return true;
  }
  return false;
}

// A number that divides the term: a power b^k adds as many factors b as its least k, and as fit.
static ps_int128 divisor_of(const sieve *s, const ps_term *term) {
  ps_int128 divisor = term->coefficient;
  for (int v = 0; v < s->expander->variable_count; v++) {
    ps_node node = s->enclosure->tape->nodes[s->expander->variables[v]];
    if (term->power[v] == 0 || !has_fixed_base(s, node)) continue;
    double base = s->enclosure->range[node.a].lo, least = s->enclosure->range[node.b].lo;
    for (int k = 0; k < least && fabs(base) > 1 && fabs((double)divisor * base) < 0x1p125; k++)
      divisor *= (int64_t)base;
  }
  return divisor;
}

// A factor of the divisor, and of all terms but the constant, must divide that too.
static bool constant_is_out_of_reach(const sieve *s, const ps_fact *fact) {
  ps_int128 common = ps_poly_content(fact->divisor, 0), constant = 0;
  for (int i = 0; i < fact->value.count; i++) {
    const ps_term *term = &fact->value.terms[i];
    if (ps_poly_variables((ps_poly){1, term}) == 0)
      constant = term->coefficient;
    else
      common = ps_gcd(common, divisor_of(s, term));
  }
  return fact->kind <= PS_IS_MULTIPLE && (common == 0 ? constant : constant % common) != 0;
}

static bool fails_at_some_modulus(sieve *s) {
  s->used = 0;
  for (int k = 0; k < s->fact_count; k++)
    s->used |= s->variables[k] = ps_poly_variables(s->facts[k].value);
  for (size_t m = 0; s->fact_count > 0 && m < sizeof MODULI / sizeof *MODULI; m++) {
    s->modulus = MODULI[m].modulus, s->prime = MODULI[m].prime;
    for (int k = 0; k < s->fact_count; k++) s->of_fact[k] = residues_of_fact(s, &s->facts[k]);
    for (int v = 0; v < s->expander->variable_count; v++)
      if (s->used >> v & 1) s->of_variable[v] = residues_of_variable(s, s->expander->variables[v]);
    if (!has_solution(s, 0)) return true;
  }
  return false;
}

// Descent: homogeneous equations with a solution other than 0 have one without a common factor.
static bool fails_by_descent(sieve *s) {
  int kept = 0;
  bool excludes_zero = false;
  for (int k = 0; k < s->fact_count; k++) {
    ps_poly a = s->facts[k].value;
    bool homogeneous = s->facts[k].kind == PS_IS_ZERO;
    for (int i = 1; i < a.count && homogeneous; i++)
      homogeneous = ps_poly_total_degree((ps_poly){1, a.terms + i}) ==
                    ps_poly_total_degree((ps_poly){1, a.terms});
    if (!homogeneous) continue;
    s->facts[kept++] = s->facts[k];
    for (unsigned set = ps_poly_variables(a); set != 0; set &= set - 1)
      excludes_zero |=
          !ps_holds(s->enclosure->range[s->expander->variables[__builtin_ctz(set)]], 0);
  }
  s->fact_count = kept, s->is_primitive = true;
  return excludes_zero && fails_at_some_modulus(s);
}

static bool is_obstructed(sieve *s) {
  const ps_tape *tape = s->enclosure->tape;
  for (int c = 0; c < tape->constraint_count && c < MOST_FACTS; c++) {
    ps_fact *fact = &s->facts[s->fact_count];
    if (!ps_read_fact(s->expander, s->enclosure, tape->constraints[c], fact)) continue;
    if (constant_is_out_of_reach(s, fact)) return true;
    s->fact_count++;
  }
  return fails_at_some_modulus(s) || fails_by_descent(s);
}

ps_status ps_find_obstruction(const ps_enclosure *enclosure, const ps_range *ranges, bool *found,
                              double *work) {
  sieve s = {enclosure, ranges, ps_expander_new(enclosure->tape), .budget = TERM_BUDGET};
  if (s.expander == NULL) return PS_NO_MEMORY;
  *found = is_obstructed(&s);
  *work += EXPANSION_COST * ps_min(MOST_FACTS, enclosure->tape->constraint_count) +
           TERM_COST * (double)(TERM_BUDGET - s.budget);
  bool failed = s.expander->ring.arena.failed;
  ps_expander_free(s.expander);
  return failed ? PS_NO_MEMORY : PS_OK;
}

ps_status ps_problem_obstructed(const ps_problem *problem, ps_enclosure *enclosure, bool *found) {
  ps_interval *box = PS_NEW(ps_interval, (size_t)problem->unknown_count);
  if (box == NULL) return PS_NO_MEMORY;
  for (int i = 0; i < problem->unknown_count; i++) {
    const ps_range *range = &problem->ranges[i];
    box[i] = problem->is_real[i] ? ps_widened((ps_interval){range->lo, range->hi}, 4 * DBL_EPSILON)
                                 : ps_from_integers(range->first, range->last);
  }
  *found = !ps_enclose(enclosure, box);
  free(box);
  PS_TRY(enclosure->cursor->status);
  return *found ? PS_OK : ps_find_obstruction(enclosure, problem->ranges, found, &(double){0});
}
