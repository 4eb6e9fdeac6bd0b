// When to call a search stalled. It goes on for longer the later its last find came, and for much
// longer while some root has been reached only rarely, since others are then likely to be missing.
#ifndef PS_SOLVE_EXTRACTOR_PATIENCE_H
#define PS_SOLVE_EXTRACTOR_PATIENCE_H

#include "solve/newton/system.h"

// What a search has spent. Time is estimated, since a clock would not repeat from run to run.
typedef struct {
  double evaluations, starts;
  double algebra; // in nanoseconds
} ps_effort;

typedef struct {
  double least, most;     // evaluations to spend after the last find
  double starts;          // likewise
  double evaluation_cost; // in nanoseconds
  ps_effort at_last_find;
  unsigned char *visits; // to each root
  size_t root_count, capacity, rare_count;
} ps_patience;

void ps_patience_init(ps_patience *patience, const ps_system *system, const ps_lattice *lattices);
void ps_patience_free(ps_patience *patience);

// Roots are numbered in the order found. Only a `notable` one renews the patience.
ps_status ps_patience_found(ps_patience *patience, bool notable, ps_effort effort);
void ps_patience_revisited(ps_patience *patience, size_t root);
void ps_patience_dismiss(ps_patience *patience, size_t root); // no run will return to this one

// How much of the effort is spent that the search will make unless it finds more: 1 at the end.
double ps_patience_spent(const ps_patience *patience, ps_effort effort);

#endif
