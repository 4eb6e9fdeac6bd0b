// Starting points: well spread over the box, over its orders of magnitude, and around known roots.
#ifndef PS_SOLVE_EXTRACTOR_STARTS_H
#define PS_SOLVE_EXTRACTOR_STARTS_H

#include "solve/newton/lattice.h"

typedef enum { PS_EVENLY, PS_BY_MAGNITUDE, PS_ON_DIAGONAL, PS_SPREAD_COUNT } ps_spread;

typedef struct {
  const ps_problem *problem;
  const ps_lattice *lattices;
  uint64_t random;
  uint64_t variations;         // so far
  uint64_t *stride, *position; // of a Kronecker sequence for each spread: it leaves no large gaps
} ps_starts;

ps_status ps_starts_init(ps_starts *starts, const ps_problem *problem, const ps_lattice *lattices,
                         uint64_t seed);
void ps_starts_free(ps_starts *starts); // safe when zeroed, and after a failed init

// The admissible point nearest to x0, or the centre of the box if x0 is NULL.
void ps_start_at(const ps_starts *starts, const double *x0, ps_coordinate *start);

void ps_start_next(ps_starts *starts, ps_spread spread, ps_coordinate *start);

// A point at a random distance from `root`: roots often come in clusters and families.
void ps_start_near(ps_starts *starts, const ps_coordinate *root, ps_coordinate *start);

// `root` with a few coordinates drawn anew. The roots of a sparse system often differ in few.
void ps_start_varied(ps_starts *starts, const ps_coordinate *root, ps_coordinate *start);

#endif
