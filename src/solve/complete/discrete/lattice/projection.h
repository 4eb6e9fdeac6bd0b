// How far a coset's ranges let one multiple go, when the later ones are fixed and the earlier ones
// may be any reals. The dual simplex method proposes a combination of the ranges, and the bound is
// drawn from that with its errors allowed for, so it holds however the pivots went.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_LATTICE_PROJECTION_H
#define PS_SOLVE_COMPLETE_DISCRETE_LATTICE_PROJECTION_H

#include "solve/complete/discrete/lattice/coset.h"

// For one vector and one direction. It stays at its last optimum, which is near the next.
typedef struct ps_projection ps_projection;

// For the greatest multiple of vector `level` if sign is 1, and the least if -1. NULL without
// memory.
ps_projection *ps_projection_new(const ps_coset *coset, int level, int sign);

// `point` is the scaled origin plus the later vectors' multiples.
ps_interval ps_projection_bound(ps_projection *projection, const double *point);

#endif
