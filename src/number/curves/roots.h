// Where a polynomial with integer coefficients changes sign, to the nearest integers. Signs are
// exact: doubles decide them only where rounding cannot matter.
#ifndef PS_NUMBER_CURVES_ROOTS_H
#define PS_NUMBER_CURVES_ROOTS_H

#include "number/curves/univariate.h"

// Isolating roots takes about degree^3 steps, and at higher degrees few integers are in range.
enum { PS_MOST_DEGREE = 40 };

// The function t -> s^degree p(t / s) - level. Change `s` at will.
typedef struct {
  ps_arena *arena;
  ps_univariate p;
  ps_int128 s;
  ps_big level;
  double rough[PS_MOST_DEGREE + 1], rough_level;
} ps_section;

void ps_section_init(ps_section *section, ps_arena *arena, ps_univariate p, ps_big level);
int ps_section_sign(const ps_section *section, ps_int128 t);

// The first t in (lo, hi] whose sign is not `sign`, or hi + 1. The sign may change only once.
// The time grows with the logarithm of the distance from `guess`.
ps_int128 ps_section_crossing(const ps_section *section, int sign, ps_int128 lo, ps_int128 hi,
                              ps_int128 guess);

// Rising integers b in [lo, hi), such that on [lo, hi] the polynomial changes sign, or is 0 at an
// integer, only within the intervals [b, b + 1]. Returns their number.
int ps_breaks(ps_arena *arena, ps_univariate p, ps_int128 lo, ps_int128 hi, ps_int128 **breaks);

// The roots in [lo, hi] of p, which is not 0, each once. The ends have at most 125 bits.
int ps_integer_roots(ps_arena *arena, ps_univariate p, ps_int128 lo, ps_int128 hi,
                     ps_int128 roots[PS_MOST_DEGREE]);

#endif
