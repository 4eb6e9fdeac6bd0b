#include "solve/complete/discrete/congruence.h"

enum { ROUNDS = 4 };
#define MAX_PERIOD (INT64_C(1) << 62)
#define MAX_COEFFICIENT (INT64_C(1) << 60) // so that 16 products with a period fit 128 bits

// The inverse of a modulo m, for coprime a and m, by Euclid's extended algorithm.
static ps_int128 inverse(ps_int128 a, ps_int128 m) {
  ps_int128 factor = 1, next_factor = 0;
  while (m != 0) {
    ps_int128 times = a / m, rest = a - times * m, earlier = factor;
    a = m, m = rest;
    factor = next_factor, next_factor = earlier - times * next_factor;
  }
  return factor;
}

bool ps_solve_congruence(ps_int128 a, ps_int128 b, ps_int128 m, ps_congruence *t) {
  ps_int128 common = ps_gcd(a, m), period = (m < 0 ? -m : m) / common;
  *t = (ps_congruence){0, 0};
  if (b % common != 0) return true;
  if (period < 1 || period > MAX_PERIOD) return false;
  t->period = (uint64_t)period;
  ps_int128 needed = ps_modulo(b / common, t->period);
  t->residue = ps_modulo(needed * inverse(ps_modulo(a / common, t->period), period), t->period);
  return true;
}

// The coefficient of each variable and the constant, if the polynomial is linear in the unknowns.
static bool as_linear(const ps_polynomial *polynomial, int unknown_count, ps_int128 *factors,
                      ps_int128 *constant) {
  for (int t = 0; t < polynomial->term_count; t++) {
    ps_int128 coefficient = polynomial->terms[t].coefficient, *place = constant;
    if (coefficient >= MAX_COEFFICIENT || coefficient <= -MAX_COEFFICIENT) return false;
    for (int v = 0; v < polynomial->variable_count; v++) {
      int power = polynomial->terms[t].power[v];
      if (power == 0) continue;
      if (power > 1 || place != constant || polynomial->variables[v] >= unknown_count) return false;
      place = &factors[v];
    }
    *place = coefficient;
  }
  return true;
}

// With each unknown written as residue + period t, variable v's term must be a multiple of what
// the other terms have in common.
static void refine(const ps_polynomial *polynomial, const ps_int128 *factors, ps_int128 constant,
                   int v, ps_congruence *all) {
  ps_int128 others = 0, total = constant;
  for (int k = 0; k < polynomial->variable_count; k++) {
    ps_congruence known = all[polynomial->variables[k]];
    total += factors[k] * known.residue;
    if (k != v) others = ps_gcd(others, factors[k] * known.period);
  }
  ps_congruence *own = &all[polynomial->variables[v]], t;
  if (others == 0 || !ps_solve_congruence(factors[v] * own->period, -total, others, &t)) return;
  if ((ps_int128)own->period * t.period > MAX_PERIOD) return;
  *own = (ps_congruence){own->residue + own->period * t.residue, own->period * t.period};
}

void ps_find_congruences(const ps_shapes *shapes, const ps_problem *problem, ps_congruence *all) {
  for (int i = 0; i < problem->unknown_count; i++) all[i] = (ps_congruence){0, 1};
  for (int step = 0; step < ROUNDS * shapes->shape_count; step++) {
    const ps_polynomial *polynomial = shapes->shapes[step % shapes->shape_count].polynomial;
    ps_int128 factors[PS_MAX_VARIABLES] = {0}, constant = 0;
    if (polynomial == NULL || !as_linear(polynomial, problem->unknown_count, factors, &constant))
      continue;
    for (int v = 0; v < polynomial->variable_count; v++) {
      refine(polynomial, factors, constant, v, all);
      if (all[polynomial->variables[v]].period == 0) return;
    }
  }
}
