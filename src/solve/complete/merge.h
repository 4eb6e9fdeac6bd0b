// Replaces neighbouring cells by their hulls. The result does not depend on the cells' order.
#ifndef PS_SOLVE_COMPLETE_MERGE_H
#define PS_SOLVE_COMPLETE_MERGE_H

#include "base/watch.h"
#include "solve/complete/cell.h"

// Merges only where the hull holds nothing new.
ps_status ps_merge_exactly(const ps_problem *problem, ps_list *cells, const ps_watch *watch);

// Merges cells that are close along the real sides and equal along the others, where the hull is
// no larger than the two, or spans at most `limit` of the box. With INFINITY each cluster becomes
// one cell.
ps_status ps_merge_loosely(const ps_problem *problem, ps_list *cells, double limit,
                           const ps_watch *watch);

#endif
