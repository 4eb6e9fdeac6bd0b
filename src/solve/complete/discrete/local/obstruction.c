#include "solve/complete/discrete/local/obstruction.h"

#include "base/memory.h"
#include "number/factor.h"
#include "solve/complete/discrete/local/covering.h"

enum { TERM_BUDGET = 200000, COVERING_BUDGET = 2000000 }; // a few milliseconds, and some dozens
enum { TERM_COST = 20, EXPANSION_COST = 3000 }; // nanoseconds; the latter for each constraint
enum { FACTORING_COST = 50 };                   // in terms, for 32 bits

// Rising, since the cost grows with a power of the modulus.
static const ps_modulus SMALL_MODULI[] = {
    {2, 2},   {3, 3},   {2, 4},   {5, 5},   {7, 7},   {2, 8},   {3, 9},
    {11, 11}, {13, 13}, {2, 16},  {17, 17}, {19, 19}, {23, 23}, {5, 25},
    {3, 27},  {29, 29}, {31, 31}, {2, 32},  {37, 37}, {41, 41}, {43, 43}};
enum { SMALL_COUNT = sizeof SMALL_MODULI / sizeof *SMALL_MODULI };

// A number that divides the term: a power b^k adds as many factors b as its least k, and as fit.
static ps_int128 divisor_of(const ps_local_system *s, const ps_term *term) {
  ps_int128 divisor = term->coefficient;
  for (int v = 0; v < s->expander->variable_count; v++) {
    ps_node node = s->enclosure->tape->nodes[s->expander->variables[v]];
    if (term->power[v] == 0 || node.op != PS_POWER || !ps_has_fixed_base(s, node)) continue;
    double base = s->enclosure->range[node.a].lo, least = s->enclosure->range[node.b].lo;
    for (int k = 0; k < least && fabs(base) > 1 && fabs((double)divisor * base) < 0x1p125; k++)
      divisor *= (int64_t)base;
  }
  return divisor;
}

// A factor of the divisor, and of all terms but the constant, must divide that too.
static bool constant_is_out_of_reach(const ps_local_system *s, const ps_fact *fact) {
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

static bool fails_at_small_modulus(ps_local_system *s) {
  for (int m = 0; m < SMALL_COUNT && s->budget > 0; m++)
    if (!ps_is_soluble(s, SMALL_MODULI[m])) return true;
  return false;
}

static bool fails_at_divisor(ps_local_system *s, ps_int128 number) {
  ps_uint128 size = ps_wide_magnitude(number);
  uint64_t last_small = SMALL_MODULI[SMALL_COUNT - 1].value;
  if (size <= last_small || size > INT64_MAX || s->budget < 0) return false;
  ps_factors factors;
  ps_word_factor((uint64_t)size, &factors);
  s->budget -= (int64_t)FACTORING_COST << ps_wide_bits(size >> 32) / 4;
  for (int k = 0; k < factors.count; k++) {
    ps_modulus modulus = {factors.primes[k], 1};
    for (int e = 0; e < factors.exponents[k]; e++) {
      modulus.value *= modulus.prime;
      if (modulus.value > last_small && !ps_is_soluble(s, modulus)) return true;
    }
  }
  return false;
}

// A modulus that the problem names, or that makes a term vanish, as 101 does in x^2 = 101 y + 2.
static bool fails_at_own_modulus(ps_local_system *s) {
  const ps_expander *e = s->expander;
  for (int v = 0; v < e->variable_count; v++)
    if (fails_at_divisor(s, ps_fixed_modulus(s, e->tape->nodes[e->variables[v]]))) return true;
  for (const ps_fact *fact = s->facts; fact < s->facts + s->fact_count; fact++) {
    if (fails_at_divisor(s, ps_poly_content(fact->divisor, 0))) return true;
    for (int i = 0; fact->kind != PS_IS_MULTIPLE && i < fact->value.count; i++) {
      ps_poly term = {1, fact->value.terms + i};
      if (ps_poly_variables(term) != 0 && fails_at_divisor(s, term.terms->coefficient)) return true;
    }
  }
  return false;
}

// Descent: homogeneous equations with a solution other than 0 have one without a common factor.
static bool fails_by_descent(ps_local_system *s) {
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
  return excludes_zero && fails_at_small_modulus(s);
}

// What one argument leaves of its allowance is lost, so that it cannot starve the next.
static bool argue(ps_local_system *s, bool argument(ps_local_system *s), int64_t allowance,
                  double *work) {
  s->budget = allowance;
  bool fails = s->fact_count > 0 && argument(s);
  *work += TERM_COST * (double)(allowance - s->budget);
  return fails;
}

static bool is_obstructed(ps_local_system *s, double *work) {
  const ps_tape *tape = s->enclosure->tape;
  for (int c = 0; c < tape->constraint_count && c < PS_MOST_FACTS; c++) {
    ps_fact *fact = &s->facts[s->fact_count];
    if (!ps_read_fact(s->expander, s->enclosure, tape->constraints[c], fact)) continue;
    if (constant_is_out_of_reach(s, fact)) return true;
    s->fact_count++;
  }
  return argue(s, fails_at_small_modulus, TERM_BUDGET, work) ||
         argue(s, fails_at_own_modulus, TERM_BUDGET, work) ||
         argue(s, ps_fails_in_every_class, COVERING_BUDGET, work) ||
         argue(s, fails_by_descent, TERM_BUDGET, work);
}

ps_status ps_find_obstruction(const ps_enclosure *enclosure, const ps_range *ranges, bool *found,
                              double *work) {
  ps_local_system s = {enclosure, ranges, .expander = ps_expander_new(enclosure->tape)};
  if (s.expander == NULL) return PS_NO_MEMORY;
  *found = is_obstructed(&s, work);
  *work += EXPANSION_COST * ps_min(PS_MOST_FACTS, enclosure->tape->constraint_count);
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
