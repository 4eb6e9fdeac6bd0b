// Interval arithmetic whose ends grow with a parameter t. Each end is c t^a e^(b t), and bounds its
// value for every t from some threshold on. So one evaluation covers an infinite range.
#ifndef PS_SOLVE_UNBOUNDED_GROWTH_H
#define PS_SOLVE_UNBOUNDED_GROWTH_H

#include "number/interval.h"

// c may be infinite, for no bound.
typedef struct {
  double c, a, b;
} ps_order;

typedef struct {
  ps_order lo, hi;
} ps_growth;

// t is at least `from`, which is at least 2.
typedef struct {
  double from;
  ps_interval logarithm;
} ps_tail;

ps_tail ps_tail_from(double from);

static inline ps_growth ps_bounded_growth(ps_interval x) {
  return (ps_growth){{x.lo, 0, 0}, {x.hi, 0, 0}};
}

// All the values, whatever t is.
ps_interval ps_growth_range(const ps_tail *tail, ps_growth x);

// As with intervals, these cover the points where the result is defined.
ps_growth ps_growth_negated(ps_growth x);
ps_growth ps_growth_sum(const ps_tail *tail, ps_growth x, ps_growth y);
ps_growth ps_growth_product(const ps_tail *tail, ps_growth x, ps_growth y);
ps_growth ps_growth_max(const ps_tail *tail, ps_growth x, ps_growth y);
ps_growth ps_growth_absolute(const ps_tail *tail, ps_growth x);
ps_growth ps_growth_reciprocal(ps_growth x);
ps_growth ps_growth_whole_power(const ps_tail *tail, ps_growth x, int n);
ps_growth ps_growth_root(ps_growth x, ps_interval exponent); // of x >= 0, to a positive power
ps_growth ps_growth_exponential(const ps_tail *tail, ps_growth x);
ps_growth ps_growth_logarithm(const ps_tail *tail, ps_growth x);

#endif
