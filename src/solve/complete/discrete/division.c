#include "solve/complete/discrete/division.h"

#include "base/lanes.h"
#include "solve/complete/discrete/congruence.h"

bool ps_division_start(ps_division *division, const ps_curve *curve, const ps_cell *cell,
                       bool avx2) {
  if (curve->y_degree > PS_MAX_DIVISION_DEGREE) return false;
  division->degree = curve->y_degree;
  division->avx2 = avx2;
  for (int i = 0; i <= curve->y_degree; i++) division->rest[i] = division->slope[i] = 0;

  const ps_polynomial *polynomial = curve->polynomial;
  double reach = ps_max(1, ps_magnitude(ps_side_range(cell->side[curve->y], false)));
  double bound[2] = {0, 0}; // of rest and slope
  for (int t = 0; t < polynomial->term_count; t++) {
    ps_int128 value = polynomial->terms[t].coefficient;
    for (int v = 0; v < polynomial->variable_count; v++) {
      for (int n = 0; n < polynomial->terms[t].power[v]; n++) {
        if (fabs((double)value * (double)curve->values[v]) > 0x1p125) return false;
        value *= curve->values[v];
      }
    }
    ps_monomial monomial = curve->monomials[curve->monomial_of_term[t]];
    double size = fabs((double)value);
    for (int n = 0; n < monomial.y_power; n++) size *= reach;
    if ((bound[monomial.z_power] += size) > 0x1p125) return false;
    (monomial.z_power == 1 ? division->slope : division->rest)[monomial.y_power] += value;
  }
  for (int i = 0; i <= curve->y_degree; i++) {
    division->rough_rest[i] = (double)division->rest[i];
    division->rough_slope[i] = (double)division->slope[i];
  }
  double z_reach = ps_magnitude(ps_side_range(cell->side[curve->z], false));
  division->tolerance = 16 * (curve->y_degree + 2) * DBL_EPSILON * (bound[0] + bound[1] * z_reach);
  return true;
}

bool ps_division_stride(const ps_division *division, ps_side *y, uint64_t *stride) {
  if (division->degree != 1 || division->slope[1] != 0 || division->slope[0] == 0) return false;
  ps_int128 at_start = division->rest[0] + division->rest[1] * y->lo.integer;
  ps_congruence offset;
  if (!ps_solve_congruence(division->rest[1], -at_start, division->slope[0], &offset)) return false;
  *stride = offset.residue <= ps_side_span(*y) ? offset.period : 0;
  if (*stride != 0) y->lo.integer = ps_side_at(*y, offset.residue);
  return true;
}

// Keeps y unless even the best integer z misses by more than rounding can explain.
PS_KERNEL(filter, (const ps_division *division, int64_t word, uint64_t *kept),
          (division, word, kept)) {
  const double rounder = 0x1.8p52, tolerance = division->tolerance;
  ps_lanes y = (ps_lanes){0, 1, 2, 3} + 64 * (double)word;
  ps_bit_lanes bit = {1, 2, 4, 8}, found = {0};
  for (int step = 0; step < 16; step++, y += 4, bit <<= 4) {
    ps_lanes rest = {0}, slope = {0};
    for (int i = division->degree; i >= 0; i--) {
      rest = rest * y + division->rough_rest[i];
      slope = slope * y + division->rough_slope[i];
    }
    ps_lanes miss = (rest / slope + rounder - rounder) * slope - rest; // NaN where the slope is 0
    found |= ~(ps_bit_lanes)((miss > tolerance) | (miss < -tolerance)) & bit;
  }
  *kept = found[0] | found[1] | found[2] | found[3];
}

uint64_t ps_division_word(const ps_division *division, int64_t word) {
  uint64_t kept;
  filter(division->avx2, division, word, &kept);
  return kept;
}

bool ps_division_solve(const ps_division *division, int64_t y, ps_side *z) {
  ps_int128 rest = 0, slope = 0;
  for (int i = division->degree; i >= 0; i--) {
    rest = rest * y + division->rest[i];
    slope = slope * y + division->slope[i];
  }
  if (slope == 0) return rest == 0; // then any z will do
  ps_int128 value = -rest / slope;
  if (value * slope != -rest || value < z->lo.integer || value > z->hi.integer) return false;
  *z = ps_discrete_side((int64_t)value, (int64_t)value);
  return true;
}
