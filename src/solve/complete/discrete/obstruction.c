// Equations that residues rule out wholesale, such as 6x + 10y = 7 or x^2 + y^2 = 4z + 3.
#include "solve/complete/discrete/shape.h"

enum { TERM_BUDGET = 200000 };

// The coefficients have no common factor, so a factor of all but the constant cannot divide it.
static bool constant_is_out_of_reach(const ps_polynomial *polynomial) {
  ps_int128 common = 0;
  for (int i = 0; i < polynomial->term_count; i++) {
    bool varies = false;
    for (int v = 0; v < polynomial->variable_count; v++)
      varies |= polynomial->terms[i].power[v] > 0;
    if (varies) common = ps_gcd(common, polynomial->terms[i].coefficient);
  }
  return common != 1;
}

// Tries every tuple of residues, while the budget lasts.
static bool has_no_zero(const ps_polynomial *polynomial, int modulus, int *budget) {
  int64_t values[PS_MAX_VARIABLES] = {0};
  while ((*budget -= polynomial->term_count) > 0) {
    uint64_t total = 0;
    for (int i = 0; i < polynomial->term_count; i++)
      total += ps_term_modulo(&polynomial->terms[i], polynomial->variable_count, values,
                              (uint64_t)modulus);
    if (total % (uint64_t)modulus == 0) return false;
    int v = 0;
    for (; v < polynomial->variable_count && ++values[v] == modulus; v++) values[v] = 0;
    if (v == polynomial->variable_count) return true;
  }
  return false;
}

bool ps_shapes_obstructed(const ps_shapes *shapes, const ps_problem *problem) {
  static const int moduli[] = {2, 3, 4, 5, 7, 8, 9, 11, 13, 16, 17, 19, 23, 25, 27, 29, 31, 32};
  int budget = TERM_BUDGET;
  for (int i = 0; i < shapes->shape_count; i++) {
    const ps_polynomial *polynomial = shapes->shapes[i].polynomial;
    bool in_integers = polynomial != NULL;
    for (int v = 0; in_integers && v < polynomial->variable_count; v++)
      in_integers = polynomial->variables[v] < problem->unknown_count;
    if (!in_integers) continue;
    if (constant_is_out_of_reach(polynomial)) return true;
    for (size_t k = 0; k < sizeof moduli / sizeof *moduli; k++)
      if (has_no_zero(polynomial, moduli[k], &budget)) return true;
  }
  return false;
}
