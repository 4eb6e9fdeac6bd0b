// A row of a curve that is linear in z: z = -rest(y) / slope(y), where that is an integer.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_DIVISION_H
#define PS_SOLVE_COMPLETE_DISCRETE_DIVISION_H

#include "solve/complete/cell.h"
#include "solve/complete/discrete/curve.h"

enum { PS_MAX_DIVISION_DEGREE = 15 };

// Coefficients by power of y.
typedef struct {
  int degree;
  bool avx2;
  ps_int128 rest[PS_MAX_DIVISION_DEGREE + 1], slope[PS_MAX_DIVISION_DEGREE + 1];
  double rough_rest[PS_MAX_DIVISION_DEGREE + 1], rough_slope[PS_MAX_DIVISION_DEGREE + 1];
  double tolerance; // bounds the rounding of rest + slope z in doubles, anywhere in the row
} ps_division;

// False if the numbers of this row could outgrow 128 bits, or its degree is too high.
bool ps_division_start(ps_division *division, const ps_curve *curve, const ps_cell *cell,
                       bool avx2);

// For a straight line: narrows y to the first value that gives an integer z, and sets the distance
// from one such to the next, or 0 if there is none. False for any other curve.
bool ps_division_stride(const ps_division *division, ps_side *y, uint64_t *stride);

// A bit for each y of 64 word .. 64 word + 63 that may give an integer. Bits outside the row that
// was started mean nothing.
uint64_t ps_division_word(const ps_division *division, int64_t word);

// Narrows z to its value at y. False if it has none there.
bool ps_division_solve(const ps_division *division, int64_t y, ps_side *z);

#endif
