// What the searches that go part by part share. The search's list `left` holds all that is to do.
// In its cells, a discrete end at the limit of a range with no bound stands for infinity.
#ifndef PS_SOLVE_UNBOUNDED_PARTS_H
#define PS_SOLVE_UNBOUNDED_PARTS_H

#include "solve/complete/cell.h"
#include "solve/search.h"

typedef struct {
  ps_search *search;
  const ps_problem *problem;
  double work; // estimated nanoseconds, with a charge for what the result has to hold

  double endurance; // the work at which the search gives up, even in the middle of a long step

  ps_list taken; // cells from `left` that are being searched
  ps_side *window;
  ps_cell *cell;
  ps_range *ranges;
  ps_interval *box;
  ps_status failure;
} ps_parts;

// Without a limit, a search of an infinite range gives up after this many nanoseconds of work.
#define PS_OPEN_ENDURANCE 1e10

static inline bool ps_has_limit(const ps_search_options *options) {
  return options->max_solutions < INT64_MAX || options->max_evaluations < INT64_MAX ||
         options->timeout < INFINITY;
}

// After a failure it still needs ps_parts_free.
ps_status ps_parts_init(ps_parts *parts, ps_search *search);
void ps_parts_free(ps_parts *parts);

// The side of unknown i, with infinite ends where it is open.
ps_interval ps_parts_extent(const ps_parts *parts, const ps_cell *cell, int i);
bool ps_parts_any_open(const ps_parts *parts, const ps_list *cells);

// Narrows the open cells of a list by proof, and drops those that hold no solution.
ps_status ps_parts_bound(ps_parts *parts, ps_list *cells, double budget);

// Searches the cells of `taken`, none of which may be open, for about `budget` nanoseconds. What
// remains goes back to `left`, and *finished says if that is nothing.
ps_status ps_parts_search(ps_parts *parts, double budget, bool *finished);

#endif
