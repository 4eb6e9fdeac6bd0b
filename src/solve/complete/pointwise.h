// The complete search for a called-back function of discrete unknowns: it is tried at every point.
#ifndef PS_SOLVE_COMPLETE_POINTWISE_H
#define PS_SOLVE_COMPLETE_POINTWISE_H

#include "solve/search.h"

#define PS_CALLED_BACK_NOTE                                                                        \
  "'f' was called back at each point, so the result holds for f as Lua computes it: its "          \
  "integers wrap, and its floats round."

// About how many points the box of a bounded, discrete problem has; rather too few than too many.
double ps_count_points(const ps_problem *problem);

// Searches the cells of search->left, as ps_solve_complete does. With no bound it works outward.
ps_status ps_solve_pointwise(ps_search *search);

#endif
