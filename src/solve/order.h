// The lexicographic order of rows of coordinates.
#ifndef PS_SOLVE_ORDER_H
#define PS_SOLVE_ORDER_H

#include "base/watch.h"
#include "solve/problem.h"

// Rows are compared by their first unknown_count coordinates.
bool ps_row_precedes(const ps_problem *problem, const ps_coordinate *a, const ps_coordinate *b);

// Sorts `count` rows of `width` coordinates. Unless it is NULL, `origin` gets the former position
// of each. After a failure the rows are as they were.
ps_status ps_sort_rows(const ps_problem *problem, ps_coordinate *rows, size_t count, size_t width,
                       size_t *origin, const ps_watch *watch);

#endif
