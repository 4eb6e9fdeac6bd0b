// The complete search of a box with infinite ends, or for the least solutions of any box.
#ifndef PS_SOLVE_UNBOUNDED_UNBOUNDED_H
#define PS_SOLVE_UNBOUNDED_UNBOUNDED_H

#include "solve/search.h"

// Like ps_solve_complete, it works on search->left, and leaves there what it has not searched.
ps_status ps_solve_unbounded(ps_search *search);

#endif
