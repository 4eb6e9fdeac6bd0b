// The part of the box that one search covers: all of it, or a shard.
#ifndef PS_SOLVE_COMPLETE_REGION_H
#define PS_SOLVE_COMPLETE_REGION_H

#include "solve/complete/cell.h"

// Adds the shard's cells, which may be none. Real sides reach a few units in the last place past
// the box, so that a root is not lost to the rounding of an end such as 2 pi.
// Open sides stay open, and are never cut.
// Cuts depend only on the box and use no libm, so that different hosts agree on them.
ps_status ps_region_cells(const ps_problem *problem, int64_t shard, int64_t shards, ps_list *cells);

// Adds a cell that no technique has seen yet, with these sides; NULL stands for the whole box.
ps_status ps_add_cell(const ps_problem *problem, const ps_side *side, ps_list *cells);

ps_status ps_add_point(const ps_problem *problem, const ps_coordinate *x, ps_list *cells);

// Adds disjoint cells for the points of a discrete cell that come after x in lexicographic order,
// the earliest on top. The cell must not lie in the list.
ps_status ps_add_cells_after(const ps_problem *problem, const ps_cell *cell, const ps_coordinate *x,
                             ps_list *cells);

// Cuts out of the cells all that lies in the window, and adds it to `inside`. Real parts share
// their borders, and a cell that only touches the window there stays whole. After a failure the
// cells are as they were.
ps_status ps_take_out(const ps_problem *problem, const ps_side *window, ps_list *cells,
                      ps_list *inside);

// The same, but the cells stay as they are.
ps_status ps_add_within(const ps_problem *problem, const ps_side *window, const ps_list *cells,
                        ps_list *inside);

bool ps_cell_holds(const ps_problem *problem, const ps_cell *cell, const ps_coordinate *x);

#endif
