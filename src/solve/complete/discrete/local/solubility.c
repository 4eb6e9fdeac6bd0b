// The variables get their residues one after another, and a fact is checked when its last has one.
#include "solve/complete/discrete/local/solubility.h"

#include "expr/function.h"
#include "expr/polynomial.h"
#include "number/big.h"
#include "number/modular.h"
#include "number/modular_roots.h"

enum { LAST_TRIED = 64 }; // past this prime, a variable's residues are solved for
enum { ROOTS_COST = 50 }; // in terms, for each degree
enum { VANISHED = 64 };   // from this exponent on, a power of the prime is 0 for any modulus

typedef struct {
  ps_local_system *system;
  uint64_t prime, modulus;
  unsigned used;                     // by the facts that this modulus bears on
  unsigned variables[PS_MOST_FACTS]; // in the terms that do not vanish
  uint64_t steps[PS_MOST_FACTS];     // the modulus for that fact: 1 if it says nothing
  int64_t values[PS_MAX_VARIABLES];
} trial;

static bool is_fixed(const ps_local_system *system, int node) {
  ps_interval range = system->enclosure->range[node];
  return system->enclosure->whole[node] && ps_width(range) == 0 && ps_magnitude(range) < 0x1p53;
}

int64_t ps_fixed_modulus(const ps_local_system *system, ps_node node) {
  bool is_known = ps_calls(node, PS_FN_powmod) && is_fixed(system, node.c);
  return is_known ? (int64_t)system->enclosure->range[node.c].lo : 0;
}

bool ps_has_fixed_base(const ps_local_system *system, ps_node node) {
  return (node.op == PS_POWER || ps_fixed_modulus(system, node) != 0) && is_fixed(system, node.a) &&
         system->enclosure->range[node.b].lo >= 0;
}

uint64_t ps_value_modulo(ps_local_system *system, ps_poly a, const int64_t *values,
                         uint64_t modulus) {
  uint64_t total = 0;
  for (const ps_term *term = a.terms; term < a.terms + a.count; term++)
    total = ps_addmod(
        total, ps_term_modulo(term, system->expander->variable_count, values, modulus), modulus);
  system->budget -= a.count;
  return total;
}

static bool is_square(const trial *t, uint64_t r) {
  uint64_t prime = t->prime, rest = t->modulus;
  if (r == 0) return true;
  for (; r % prime == 0; r = r / prime / prime, rest = rest / prime / prime)
    if (r / prime % prime != 0) return false;
  return prime == 2 ? r % (rest < 8 ? rest : 8) == 1 : ps_jacobi(r % prime, prime) == 1;
}

// Whether the fact says that its value is a prime which this modulus does not share a factor with.
static bool is_unit(const trial *t, const ps_fact *fact) {
  return fact->kind == PS_IS_PRIME && fact->least > (double)t->prime &&
         ps_wide_residue(ps_poly_content(fact->divisor, 0), t->prime) != 0;
}

static bool holds(trial *t, int k) {
  const ps_fact *fact = &t->system->facts[k];
  uint64_t r = ps_value_modulo(t->system, fact->value, t->values, t->steps[k]);
  return fact->kind == PS_IS_SQUARE ? is_square(t, r) : (r == 0) != is_unit(t, fact);
}

// Whether fact k is to be checked once the variables up to the highest of `known` have values.
static bool is_due(const trial *t, int k, unsigned known) {
  return t->steps[k] > 1 && ps_word_bits(t->variables[k]) == ps_word_bits(known);
}

static bool has_unit(const trial *t) {
  for (unsigned set = t->used; set != 0; set &= set - 1)
    if ((uint64_t)t->values[__builtin_ctz(set)] % t->prime != 0) return true;
  return false;
}

static bool try_variable(trial *t, int v, unsigned known);

static bool has_solution(trial *t, unsigned known) {
  if (--t->system->budget < 0) return true;
  for (int k = 0; k < t->system->fact_count; k++)
    if (is_due(t, k, known) && !holds(t, k)) return false;
  if (known == t->used) return !t->system->is_primitive || has_unit(t);
  int v = __builtin_ctz(t->used & ~known);
  return try_variable(t, v, known | 1U << v);
}

static bool try_value(trial *t, int v, uint64_t value, unsigned known) {
  t->values[v] = (int64_t)value;
  return has_solution(t, known);
}

// They come round again, or else sink to 0.
static bool try_powers(trial *t, int v, ps_node node, unsigned known) {
  ps_local_system *s = t->system;
  uint64_t base = ps_wide_residue((int64_t)s->enclosure->range[node.a].lo, t->modulus), stride = 1;
  uint64_t k = (uint64_t)ps_min(s->enclosure->range[node.b].lo, VANISHED);
  if (s->linked >> v & 1) {
    stride = s->period;
    k += ps_submod(ps_value_modulo(s, s->exponents[v], s->classes, stride), k % stride, stride);
  }
  uint64_t first = ps_powmod(base, k, t->modulus), ratio = ps_powmod(base, stride, t->modulus);
  s->budget -= ps_word_bits(stride);
  for (uint64_t power = first; !try_value(t, v, power, known);)
    if (power == 0 || (power = ps_mulmod(power, ratio, t->modulus)) == first) return false;
  return true;
}

static bool try_factorials(trial *t, int v, double least, unsigned known) {
  uint64_t product = least < (double)t->modulus ? 1 : 0;
  for (uint64_t k = 0; product != 0; product = ps_mulmod(product, ++k, t->modulus))
    if (--t->system->budget < 0 || ((double)k >= least && try_value(t, v, product, known)))
      return true;
  return try_value(t, v, 0, known);
}

// Lists the residues modulo the prime that some equation leaves to v. -1 stands for all.
static int solve_for(trial *t, int v, unsigned known, uint64_t *roots) {
  for (int k = 0; t->prime > LAST_TRIED && k < t->system->fact_count; k++) {
    const ps_fact *fact = &t->system->facts[k];
    int degree = ps_poly_degree(fact->value, v);
    if (!is_due(t, k, known) || fact->kind > PS_IS_MULTIPLE || degree > PS_MOST_MODULAR_ROOTS)
      continue;
    ps_int128 samples[PS_MOST_MODULAR_ROOTS + 1];
    for (t->values[v] = 0; t->values[v] <= degree; t->values[v]++)
      samples[t->values[v]] = ps_value_modulo(t->system, fact->value, t->values, t->prime);
    t->system->budget -= ROOTS_COST * (int64_t)degree;
    int count = ps_modular_roots(samples, degree, t->prime, roots);
    if (count >= 0) return count;
  }
  return -1;
}

// Tries the residues that are prime to the modulus, and with `others` the rest too.
static bool try_residues(trial *t, int v, bool others, unsigned known) {
  ps_local_system *s = t->system;
  uint64_t roots[PS_MOST_MODULAR_ROOTS] = {0};
  int count = solve_for(t, v, known, roots);
  uint64_t shared = s->classed >> v & 1 ? ps_word_gcd(s->period, t->modulus) : 1;
  for (int i = 0; i < abs(count); i++)
    for (uint64_t r = count < 0 ? 0 : roots[i]; r < t->modulus; r += count < 0 ? 1 : t->prime) {
      bool fits = (others || r % t->prime != 0) &&
                  (shared == 1 || r % shared == (uint64_t)s->classes[v] % shared);
      if (fits ? try_value(t, v, r, known) : --s->budget < 0) return true;
    }
  return false;
}

// A power among the variables has a whole base, and a whole exponent that is not negative.
static bool try_variable(trial *t, int v, unsigned known) {
  const ps_local_system *s = t->system;
  const ps_tape *tape = s->enclosure->tape;
  const ps_interval *range = s->enclosure->range;
  int index = s->expander->variables[v];
  ps_node node = tape->nodes[index];
  if (s->is_primitive) return try_residues(t, v, true, known);
  if (node.op == PS_CONSTANT && tape->constants[node.a].number.kind == PS_RATIONAL)
    return try_value(t, v, ps_big_residue(tape->constants[node.a].number.exact, t->modulus), known);
  if (ps_calls(node, PS_FN_factorial)) return try_factorials(t, v, range[node.a].lo, known);
  if (ps_has_fixed_base(s, node) && ps_word_magnitude(ps_fixed_modulus(s, node)) % t->modulus == 0)
    return try_powers(t, v, node, known);
  bool is_prime = ps_is_prime_unknown(s, index);
  if (is_prime && range[index].lo <= (double)t->prime &&
      try_value(t, v, t->prime % t->modulus, known))
    return true;
  bool is_power_of_other =
      node.op == PS_POWER && ps_is_prime_unknown(s, node.a) && range[node.a].lo > (double)t->prime;
  return try_residues(t, v, !is_prime && !is_power_of_other, known);
}

bool ps_is_soluble(ps_local_system *system, ps_modulus modulus) {
  trial t = {system, modulus.prime, .modulus = modulus.value};
  unsigned all = 0;
  for (int k = 0; k < system->fact_count; k++) {
    const ps_fact *fact = &system->facts[k];
    uint64_t divisor = ps_wide_residue(ps_poly_content(fact->divisor, 0), t.modulus);
    t.steps[k] = is_unit(&t, fact) ? t.prime : ps_word_gcd(divisor, t.modulus);
    for (const ps_term *term = fact->value.terms; term < fact->value.terms + fact->value.count;
         term++)
      if (ps_wide_residue(term->coefficient, t.steps[k]) != 0)
        t.variables[k] |= ps_poly_variables((ps_poly){1, term});
    t.used |= t.variables[k], all |= ps_poly_variables(fact->value);
    system->budget -= fact->value.count;
  }
  // A variable that has dropped out may be the one that the prime does not divide.
  return (system->is_primitive && t.used != all) || has_solution(&t, 0);
}
