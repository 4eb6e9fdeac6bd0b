// The lexicographic order of rows of coordinates.
#ifndef PS_SOLVE_ORDER_H
#define PS_SOLVE_ORDER_H

#include "base/watch.h"
#include "solve/problem.h"

// An integer that orders as the coordinate does.
static inline int64_t ps_rank(const ps_problem *problem, const ps_coordinate *row, int i) {
  int64_t bits = row[i].integer;
  return problem->is_real[i] && bits < 0 ? bits ^ INT64_MAX : bits;
}

// Rows are compared by their first unknown_count coordinates.
static inline bool ps_row_precedes(const ps_problem *problem, const ps_coordinate *a,
                                   const ps_coordinate *b) {
  for (int i = 0; i < problem->unknown_count; i++)
    if (a[i].integer != b[i].integer) return ps_rank(problem, a, i) < ps_rank(problem, b, i);
  return false;
}

// Sorts `count` rows of `width` coordinates. Unless it is NULL, `origin` gets the former position
// of each. After a failure the rows are as they were.
ps_status ps_sort_rows(const ps_problem *problem, ps_coordinate *rows, size_t count, size_t width,
                       size_t *origin, const ps_watch *watch);

#endif
