// The choice of method.
#ifndef PS_SOLVE_METHOD_H
#define PS_SOLVE_METHOD_H

#include "solve/search.h"

// Runs a new search to its result. The method "auto" is the complete search wherever it can run,
// helped by the extractor search when it is slow.
ps_status ps_solve(ps_search *search);

// Whether ps_problem.without may hold this name.
bool ps_can_go_without(const char *name);

#endif
