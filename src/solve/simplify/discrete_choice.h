// Which discrete unknowns are worth substituting.
#ifndef PS_SOLVE_SIMPLIFY_DISCRETE_CHOICE_H
#define PS_SOLVE_SIMPLIFY_DISCRETE_CHOICE_H

#include "expr/enclosure.h"
#include "solve/complete/cell.h"
#include "solve/simplify/substitution.h"

// `enclosure` is for the problem's tape. The substitution must be zeroed, and after a failure it
// still needs ps_substitution_free.
ps_status ps_substitute_discrete(ps_substitution *substitution, const ps_problem *problem,
                                 const ps_list *cells, ps_enclosure *enclosure);

#endif
