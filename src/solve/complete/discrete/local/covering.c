#include "solve/complete/discrete/local/covering.h"

#include "number/factor.h"
#include "number/primality.h"
#include "solve/simplify/curve_bounds.h"

// The period grows by these factors, in an order that brings new moduli early and cheaply.
static const int STEPS[] = {2, 2, 3, 3, 2, 5, 2, 7, 2, 2, 3, 2, 2, 3, 5};
enum { LEVELS = sizeof STEPS / sizeof *STEPS };
enum { MOST_DIVISORS = 270 }; // of the last period
enum { CURVE_COST = 1500 };   // in terms
enum { MOST_CLASSED = 4 };    // a step by 7 then makes 2401 classes
// Small exponents often do solve the equation. Until a case has left them behind, only the first
// step is taken, which knows that primes are odd.
enum { LARGE_EXPONENT = 16 };

typedef struct {
  ps_local_system *system;
  int depth, known_levels;
  ps_factors period;     // of the last known level
  int start[LEVELS + 1]; // of each level's moduli
  ps_modulus moduli[MOST_DIVISORS + LEVELS];
} covering;

// The moduli whose units repeat with the level's period, and did not with the last.
static void add_level(covering *c, uint64_t period) {
  uint64_t step = (uint64_t)STEPS[c->known_levels], divisors[MOST_DIVISORS];
  ps_factors_include(&c->period, step, 1);
  int end = c->start[c->known_levels];
  for (size_t k = 0, count = ps_factors_divisors(&c->period, period, divisors); k < count; k++) {
    uint64_t prime = divisors[k] + 1, value = prime == 2 ? 4 : prime;
    if ((period / step % divisors[k] == 0 && prime != step) || !ps_word_is_prime(prime)) continue;
    for (uint64_t rest = period; rest % prime == 0; rest /= prime) value *= prime;
    c->moduli[end++] = (ps_modulus){prime, value};
  }
  c->start[++c->known_levels] = end;
}

// A power with an even exponent is u^2, and the curve may have no point with so large a u:
// 3^n + 55 = m^2 becomes (m - u) (m + u) = 55.
static bool fails_as_square(ps_local_system *s, const ps_fact *fact, int v) {
  ps_expander *e = s->expander;
  ps_poly_ring *ring = &e->ring;
  ps_node node = e->tape->nodes[e->variables[v]];
  int spare = e->variable_count;
  const ps_interval *range = s->enclosure->range;
  if (node.op != PS_POWER || fabs(range[node.a].lo) < 2 || spare == PS_MAX_VARIABLES ||
      (fact->kind != PS_IS_ZERO && fact->kind != PS_IS_SQUARE) ||
      ps_value_modulo(s, s->exponents[v], s->classes, 2) != 0)
    return false;
  ring->failed = false;
  ps_poly one = ps_poly_constant(ring, 1);
  ps_poly curve = ps_poly_substitute(ring, fact->value, v, ps_poly_monomial(ring, v, 2), one);
  if (fact->kind == PS_IS_SQUARE)
    curve = ps_poly_cross(ring, curve, one, -1, ps_poly_monomial(ring, spare, 2), one);
  unsigned other = ps_poly_variables(curve) & ~(1U << v);
  if (ring->failed || __builtin_popcount(other) != 1) return false;
  double bounds[2];
  ring->arena.failed |=
      ps_bound_curve(curve, v, __builtin_ctz(other), PS_AN_INTEGER, bounds) != PS_OK;
  s->budget -= CURVE_COST;
  double least_bits = ilogb(range[node.a].lo) * floor(range[node.b].lo / 2);
  return bounds[0] < ldexp(1, (int)ps_min(least_bits, DBL_MAX_EXP - 1));
}

static bool some_power_fails_as_square(ps_local_system *s) {
  for (const ps_fact *fact = s->facts; fact < s->facts + s->fact_count; fact++)
    for (unsigned set = ps_poly_variables(fact->value) & s->linked; set != 0; set &= set - 1)
      if (fails_as_square(s, fact, __builtin_ctz(set))) return true;
  return false;
}

static bool survives(covering *c, int level);

// Goes through the finer classes of the variables in `rest`.
static bool some_class_survives(covering *c, int level, unsigned rest) {
  ps_local_system *s = c->system;
  if (rest == 0) {
    for (int k = c->start[level]; k < c->start[level + 1]; k++)
      if (!ps_is_soluble(s, c->moduli[k])) return false;
    return !(s->period == 2 && some_power_fails_as_square(s)) && survives(c, level + 1);
  }
  int v = __builtin_ctz(rest), node = s->expander->variables[v], step = STEPS[level];
  bool is_coprime = ps_is_prime_unknown(s, node) && s->enclosure->range[node].lo > step;
  int64_t coarse = s->classes[v], stride = (int64_t)s->period / step;
  for (; s->classes[v] < (int64_t)s->period; s->classes[v] += stride)
    if (!(is_coprime && s->classes[v] % step == 0) &&
        some_class_survives(c, level, rest & (rest - 1)))
      return true;
  s->classes[v] = coarse;
  return false;
}

static bool survives(covering *c, int level) {
  ps_local_system *s = c->system;
  if (level == c->depth || s->budget < 0) return true;
  s->period *= (uint64_t)STEPS[level];
  if (level == c->known_levels) add_level(c, s->period);
  bool survived = some_class_survives(c, level, s->classed);
  s->period /= (uint64_t)STEPS[level];
  return survived;
}

// Returns the least of the exponents.
static double link_powers(ps_local_system *s) {
  ps_expander *e = s->expander;
  double least = INFINITY;
  unsigned used = 0;
  for (int k = 0; k < s->fact_count; k++) used |= ps_poly_variables(s->facts[k].value);
  for (; used != 0; used &= used - 1) {
    int v = __builtin_ctz(used);
    ps_node node = e->tape->nodes[e->variables[v]];
    ps_int128 bottom;
    if (!ps_has_fixed_base(s, node) ||
        !ps_expander_whole_multiple(e, node.b, &s->exponents[v], &bottom) || bottom != 1 ||
        !ps_has_whole_variables(e, s->enclosure, s->exponents[v]))
      continue;
    unsigned classed = s->classed | ps_poly_variables(s->exponents[v]);
    if (__builtin_popcount(classed) > MOST_CLASSED) continue;
    s->linked |= 1U << v, s->classed = classed;
    least = ps_min(least, s->enclosure->range[node.b].lo);
  }
  return least;
}

bool ps_fails_in_every_class(ps_local_system *system) {
  double least = link_powers(system);
  if (system->linked == 0) return false;
  covering c = {system, .depth = least >= LARGE_EXPONENT ? LEVELS : 1};
  system->period = 1;
  bool fails = !survives(&c, 0);
  system->linked = system->classed = 0;
  return fails;
}
