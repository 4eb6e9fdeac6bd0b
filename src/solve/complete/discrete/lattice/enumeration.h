// Goes through the points of a coset that lie within its ranges.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_LATTICE_ENUMERATION_H
#define PS_SOLVE_COMPLETE_DISCRETE_LATTICE_ENUMERATION_H

#include "solve/complete/discrete/lattice/coset.h"

typedef struct {
  // Takes the forms' values at a point, less their lower ends, and adds to *cost what that point
  // will cost later.
  ps_status (*take)(void *context, const ps_int128 *values, double *cost);
  void *context;
  double budget; // nanoseconds, those costs included

  bool finished;   // if not, it stopped because the budget would not last,
  double estimate; // and this is what all of it might take
} ps_enumeration;

// The coset must be solved, and neither empty nor failed.
ps_status ps_enumerate(ps_enumeration *enumeration, const ps_coset *coset);

#endif
