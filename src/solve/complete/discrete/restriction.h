// An equation's polynomial once its other variables have values, with exact coefficients, and
// the way from a cell to the solvers of curves and back.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_RESTRICTION_H
#define PS_SOLVE_COMPLETE_DISCRETE_RESTRICTION_H

#include "number/curves/points.h"
#include "solve/complete/technique.h"

// The values of the polynomial's variables at worker->point. They last until worker->exact is used
// again. *rational is false if one of them is not.
ps_status ps_read_variables(ps_worker *worker, const ps_shape *shape, ps_rational *values,
                            bool *rational);

// y and z are sets of the polynomial's variables, whose values are ignored. y holds one at most. If
// z holds several, each monomial in them becomes a power of z: 1 + the first term that has it.
ps_bivariate ps_restrict(ps_arena *arena, const ps_polynomial *polynomial,
                         const ps_rational *values, unsigned y, unsigned z);

// As a set, which is empty if the unknown has cancelled or is -1.
unsigned ps_variable_of(const ps_polynomial *polynomial, int unknown);

// The set of the free unknowns. It is empty if one of them is inside a part such as 2^n.
unsigned ps_free_variables(const ps_survey *survey, const ps_shape *shape);

static inline ps_extent ps_extent_of(ps_side side) {
  return (ps_extent){ps_integer(side.lo.integer), ps_integer(side.hi.integer), false};
}

// After a solver has listed the values of unknown i as y, and returned `status`: goes on with each,
// or halves the side if they are too many, or else declines.
ps_status ps_take_values(ps_worker *worker, const ps_cell *cell, int i, ps_points *search,
                         ps_status status, ps_effect *effect);

#endif
