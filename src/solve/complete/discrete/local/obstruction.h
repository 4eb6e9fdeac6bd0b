// Systems that residues rule out wholesale, such as 6x + 10y = 7 or x^2 + y^2 = 4z + 3. A prime,
// and the argument of is_prime, can share a factor with the modulus only by being that factor.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_LOCAL_OBSTRUCTION_H
#define PS_SOLVE_COMPLETE_DISCRETE_LOCAL_OBSTRUCTION_H

#include "expr/enclosure.h"
#include "solve/problem.h"

// Do residues show that nothing within the enclosure's ranges is a solution? Only the domains of
// `ranges` are read. Adds its estimated nanoseconds, some 50 million at most, to *work.
ps_status ps_find_obstruction(const ps_enclosure *enclosure, const ps_range *ranges, bool *found,
                              double *work);

// The same for a problem's whole box. It overwrites the ranges of the enclosure, which is the
// tape's.
ps_status ps_problem_obstructed(const ps_problem *problem, ps_enclosure *enclosure, bool *found);

#endif
