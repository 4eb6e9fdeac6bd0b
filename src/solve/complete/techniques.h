// The one list of techniques. Each is defined in a file of its own; technique.h has the interface.
// Their stages and ranks decide the order in which they run, not their places here.
#ifndef PS_SOLVE_COMPLETE_TECHNIQUES_H
#define PS_SOLVE_COMPLETE_TECHNIQUES_H

#include "solve/complete/technique.h"

// clang-format off
#define PS_TECHNIQUES(X) \
  /* every cell */ \
  X(contraction) X(orderings) \
  /* discrete cells: narrowing and refuting */ \
  X(distinct) X(wholesale) X(signs) X(obstruction) X(factors) X(planes) X(paving) \
  /* discrete cells: by theory */ \
  X(lattice) X(divisors) X(conics) X(thue) X(conditions) X(logarithms) X(integer_roots) \
  /* discrete cells: by enumeration */ \
  X(rows) X(band) X(join) X(scan) X(cases) X(bisection) \
  /* real cells */ \
  X(admission) X(propagation) X(balls) X(relaxation) X(late_relaxation) X(isolation) \
  X(interval_newton) X(shaving) X(consequences) X(blocks) X(real_bisection)
// clang-format on

#define PS_DECLARE_TECHNIQUE(name) extern const ps_technique ps_##name##_technique;
PS_TECHNIQUES(PS_DECLARE_TECHNIQUE)

#endif
