// Finding roots in a cell that cannot be settled.
#ifndef PS_SOLVE_COMPLETE_REAL_CLUSTER_H
#define PS_SOLVE_COMPLETE_REAL_CLUSTER_H

#include "solve/complete/real/candidate.h"

typedef enum { PS_NO_ROOT_SEEN, PS_SINGULAR_ROOT, PS_SIMPLE_ROOT } ps_sighting;

// Runs the Newton process within the cell, and reports a simple root that it reaches.
ps_status ps_seek_root(ps_candidate *candidate, const ps_cell *cell, ps_sighting *sighting);

// Reports one root of a cluster, if one is found: exact, or failing that as near to a root as
// rounding can tell.
ps_status ps_find_cluster_root(ps_candidate *candidate, const ps_cell *cluster);

#endif
