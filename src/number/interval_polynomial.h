// Polynomials in one real, whose coefficients are known within intervals. Once their turning
// points are known, ranges and preimages are as tight as rounding allows.
#ifndef PS_NUMBER_INTERVAL_POLYNOMIAL_H
#define PS_NUMBER_INTERVAL_POLYNOMIAL_H

#include "number/interval.h"

enum { PS_GROUPED_DEGREE = 8 }; // written out in powers, higher ones cancel too much

typedef struct {
  int degree, turn_count;
  ps_interval exact[PS_GROUPED_DEGREE + 1]; // the coefficients, from the constant up
  // Their middles; and their radii, with an allowance for the rounding of Horner's rule.
  double middle[PS_GROUPED_DEGREE + 1], error[PS_GROUPED_DEGREE + 1];
  // It is monotone between these places, which rise, and takes these values in them.
  ps_interval turn[PS_GROUPED_DEGREE], extreme[PS_GROUPED_DEGREE];
} ps_interval_polynomial;

// Fills in the rest, given `degree` and `exact`, which must be bounded.
void ps_interval_polynomial_prepare(ps_interval_polynomial *p);

ps_interval ps_interval_polynomial_range(const ps_interval_polynomial *p, ps_interval x);
// What is left of x, given that the value lies in y.
ps_interval ps_interval_polynomial_preimage(const ps_interval_polynomial *p, ps_interval x,
                                            ps_interval y);

#endif
