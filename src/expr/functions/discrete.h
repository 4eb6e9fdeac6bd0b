// What the records of functions on integers share.
#ifndef PS_EXPR_FUNCTIONS_DISCRETE_H
#define PS_EXPR_FUNCTIONS_DISCRETE_H

#include "expr/reduce.h"
#include "number/word.h"

#pragma GCC diagnostic ignored "-Wunused-parameter" // few of the `word` routines need the cursor

// What each has, from routines named gcd_range and so on.
#define PS_DISCRETE_PARTS(f) .name = #f, .range = f##_range, .word = f##_word, .exact = f##_exact

// The integers next to n, or n itself where doubles are too coarse: for bounds that may be loose.
static inline double ps_after(double n) { return fabs(n) < 0x1p53 ? n + 1 : n; }
static inline double ps_before(double n) { return -ps_after(-n); }

static inline ps_interval ps_at_least(double lo) { return (ps_interval){lo, INFINITY}; }
static inline ps_interval ps_at_most(double hi) { return (ps_interval){-INFINITY, hi}; }

#define PS_ESTIMATE_ERROR 0x1p-40 // far more than a few operations and calls of libm lose

// For bounds in closed form.
static inline ps_interval ps_estimated(double lo, double hi) {
  return ps_widened((ps_interval){lo, hi}, PS_ESTIMATE_ERROR);
}

// Empty if it can be neither.
static inline ps_interval ps_truth(bool may_hold, bool may_fail) {
  return (ps_interval){!may_fail, may_hold};
}

static inline bool ps_gives_integer(ps_exact_call *call, ps_big y) {
  return ps_gives(call, ps_number_of(call->arithmetic, y));
}

static inline bool ps_gives_truth(ps_exact_call *call, bool truth) {
  return ps_gives(call, ps_exactly(ps_integer(truth)));
}

// Whether the first `count` arguments are known exactly.
static inline bool ps_are_rational(const ps_exact_call *call, int count) {
  while (count > 0 && call->x[count - 1].kind == PS_RATIONAL) count--;
  return count == 0;
}

// Whether slow work on n is allowed now. If not, a thorough evaluation is asked for.
static inline bool ps_may_toil(ps_exact_call *call, ps_big n) {
  bool allowed = call->thorough || ps_rational_bits(n) <= 64;
  call->arithmetic->outgrown |= !allowed;
  return allowed;
}

#endif
