// The part of the box that one search covers: all of it, or a shard.
#ifndef PS_SOLVE_COMPLETE_REGION_H
#define PS_SOLVE_COMPLETE_REGION_H

#include "solve/complete/cell.h"

// Adds the shard's cells, which may be none. Real sides reach a few units in the last place past
// the box, so that a root is not lost to the rounding of an end such as 2 pi.
// Cuts depend only on the box and use no libm, so that different hosts agree on them.
ps_status ps_region_cells(const ps_problem *problem, int64_t shard, int64_t shards, ps_list *cells);

#endif
