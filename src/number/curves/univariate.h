// Polynomials in one variable, with coefficients of any size in an arena. After the arena has
// failed, a result is the polynomial 0.
#ifndef PS_NUMBER_CURVES_UNIVARIATE_H
#define PS_NUMBER_CURVES_UNIVARIATE_H

#include "number/big.h"

typedef struct {
  int degree; // -1 for 0
  ps_big *c;  // by power
} ps_univariate;

ps_univariate ps_univariate_new(ps_arena *arena, int degree); // of zeros, to be filled and trimmed
ps_univariate ps_univariate_trimmed(ps_univariate p);
ps_univariate ps_univariate_copy(ps_arena *arena, ps_univariate p);

ps_big ps_univariate_at(ps_arena *arena, ps_univariate p, ps_big x);
ps_univariate ps_univariate_derivative(ps_arena *arena, ps_univariate p);
ps_univariate ps_univariate_shifted(ps_arena *arena, ps_univariate p, ps_big k); // p(x + k)
// x^degree p(1/x), for a degree no less than p's own.
ps_univariate ps_univariate_reversed(ps_arena *arena, ps_univariate p, int degree);

// Division over the fractions, by b other than 0. Returns the remainder.
ps_univariate ps_univariate_divide(ps_arena *arena, ps_univariate a, ps_univariate b,
                                   ps_univariate *quotient);
// Its coefficients are integers without a common factor.
ps_univariate ps_univariate_gcd(ps_arena *arena, ps_univariate a, ps_univariate b);

// A number that g(x) divides for each integer x at which it divides r(x); 0 if the two have a
// common factor. g comes from ps_univariate_gcd and is not constant.
ps_big ps_univariate_eliminant(ps_arena *arena, ps_univariate g, ps_univariate r);

// Multiplies fractions by their least common denominator, and returns that.
ps_big ps_clear_denominators(ps_arena *arena, ps_rational *fractions, int count);

#endif
