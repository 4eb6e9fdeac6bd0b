// Before a search over integers and primes, an unknown that an equation defines is substituted.
// The simpler problem has the same unknowns, so its points and boxes have the same layout. A
// defined unknown is pinned to one value there and occurs in no constraint; its range and domain
// have become constraints on its definition. The solutions of the two problems match one to one.
#ifndef PS_SOLVE_SIMPLIFY_SIMPLIFY_H
#define PS_SOLVE_SIMPLIFY_SIMPLIFY_H

#include "base/watch.h"
#include "solve/complete/cell.h"

typedef struct ps_simplified ps_simplified; // it belongs to one thread

// For a search of these cells, which are pinned to match. Only an unknown that has its whole range
// in each is substituted. *simplified is NULL if there is nothing to gain. The problem must be
// bounded, and outlive the result.
ps_status ps_simplify(const ps_problem *problem, ps_list *cells, const ps_watch *watch,
                      ps_simplified **simplified);
void ps_simplified_free(ps_simplified *simplified);

// Any thread may read it.
const ps_problem *ps_simplified_problem(const ps_simplified *simplified);

// Fills in the defined unknowns of a solution. *known is false if one cannot be computed exactly.
ps_status ps_restore_point(ps_simplified *simplified, ps_coordinate *x, bool *known);

// Gives the defined unknowns their whole ranges back, so that a later search can substitute again.
void ps_restore_cell(const ps_simplified *simplified, ps_cell *cell);
// The same for a cell that will not be searched again: the sides only hold the definitions' values.
void ps_restore_tightly(ps_simplified *simplified, ps_cell *cell);

#endif
