// The values that the discrete unknowns may take.
#ifndef PS_SOLVE_NEWTON_LATTICE_H
#define PS_SOLVE_NEWTON_LATTICE_H

#include "base/watch.h"
#include "primes/sink.h"
#include "solve/problem.h"

typedef struct {
  const ps_range *range;
  double size;            // how many members; an estimate for primes that are not listed
  ps_integer_list primes; // all the members, if they are primes and few enough; otherwise empty
  bool borrows_primes;
} ps_lattice;

// One lattice for each unknown; those of real unknowns are unused. Free them after a failure too.
// Primes are listed as long as their ranges together span no more than `span`.
ps_status ps_lattices_new(const ps_problem *problem, int64_t span, const ps_watch *watch,
                          ps_lattice **lattices);
void ps_lattices_free(ps_lattice *lattices, int count);

// The integer of the range that is nearest to x.
int64_t ps_round_into(const ps_range *range, double x);

int64_t ps_lattice_nearest(const ps_lattice *lattice, double x);

// The member at a fraction in [0, 1) of the way, counted by index.
int64_t ps_lattice_at(const ps_lattice *lattice, double fraction);

// A member next to `member`: the one toward zero if there is one. Far out, the step is long enough
// for doubles to tell the two apart. It is `member` itself if that is the only one.
int64_t ps_lattice_neighbour(const ps_lattice *lattice, int64_t member);

#endif
