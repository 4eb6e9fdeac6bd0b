// Takes the cells that may hold a real root to the gate, and acts on its rulings.
#ifndef PS_SOLVE_COMPLETE_REAL_CANDIDATE_H
#define PS_SOLVE_COMPLETE_REAL_CANDIDATE_H

#include "solve/accept/gate.h"
#include "solve/complete/worker.h"

// One thread's.
typedef struct {
  ps_worker *worker;
  ps_gate *gate;
  double *radius;
} ps_candidate;

// It must be zeroed. After a failure it still needs ps_candidate_free.
ps_status ps_candidate_init(ps_candidate *candidate, ps_worker *worker);
void ps_candidate_free(ps_candidate *candidate);

// Tries to isolate a root in a neighbourhood of `box`, which has the cell's discrete values. If
// that succeeds it deals with the one root there, and the box is settled.
ps_status ps_prove_root(ps_candidate *candidate, const ps_cell *cell, const ps_interval *box,
                        bool *settled);

// For a cell that has shrunk to a single point.
ps_status ps_settle_point(ps_candidate *candidate, const ps_cell *cell);

// Runs the Newton process within the cell, and reports a simple root that it reaches.
typedef enum { PS_NO_ROOT_SEEN, PS_SINGULAR_ROOT, PS_SIMPLE_ROOT } ps_sighting;
ps_status ps_seek_root(ps_candidate *candidate, const ps_cell *cell, ps_sighting *sighting);

// cluster.c. For a cluster of cells that were given up: reports its one multiple root, or else the
// simple ones that ball arithmetic finds. It is *settled if there can be no other.
ps_status ps_settle_cluster(ps_candidate *candidate, const ps_cell *cluster, bool *settled);

// Reports a solution within the search's region, or leaves the judgement's box undecided.
ps_status ps_obey(ps_candidate *candidate, const ps_cell *cell, ps_judgement judgement);

// Does one cell of the search's region meet the box; or, with `wholly`, hold all of it?
bool ps_in_region(const ps_worker *worker, const ps_coordinate *x, const ps_interval *box,
                  bool wholly);

#endif
