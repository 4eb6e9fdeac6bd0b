// From a small box or a good point to a reported root, with as much proof as can be had.
#ifndef PS_SOLVE_COMPLETE_REAL_ROOT_H
#define PS_SOLVE_COMPLETE_REAL_ROOT_H

#include "solve/complete/real/linear.h"
#include "solve/newton.h"

// One thread's workspace. Its functions take the discrete unknowns from the `cell` they are given.
typedef struct {
  ps_worker *worker;
  ps_linear linear;
  ps_newton *newton; // made when first needed
  ps_interval *tight, *image;
  double *x, *lo, *hi, *radius;
} ps_rooter;

// It must be zeroed. After a failure it still needs ps_rooter_free.
ps_status ps_rooter_init(ps_rooter *rooter, ps_worker *worker);
void ps_rooter_free(ps_rooter *rooter);

// Tries to prove that a neighbourhood of `box` holds just one root. If so it deals with that root,
// and the box is settled.
ps_status ps_prove_root(ps_rooter *rooter, const ps_cell *cell, const ps_interval *box,
                        bool *settled);

// For a cell that has shrunk to worker->box, a single point: checks it exactly.
ps_status ps_settle_point(ps_rooter *rooter, const ps_cell *cell);

typedef enum { PS_NO_ROOT_SEEN, PS_SINGULAR_ROOT, PS_SIMPLE_ROOT } ps_sighting;

// Runs the Newton process within the cell, and reports a simple root that it reaches.
ps_status ps_seek_root(ps_rooter *rooter, const ps_cell *cell, ps_sighting *sighting);

// Reports one root of a cell that could not be settled, if one is found: exact, or failing that
// as near to a root as rounding can tell.
ps_status ps_salvage_root(ps_rooter *rooter, const ps_cell *cell);

#endif
