// Linear congruences, and what a system's linear equations imply about each unknown's residue.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_CONGRUENCE_H
#define PS_SOLVE_COMPLETE_DISCRETE_CONGRUENCE_H

#include "solve/complete/cell.h"
#include "solve/complete/discrete/shape.h"

// The t with a t = b (mod m), for m != 0. The period is 0 if there are none. False if it would
// pass 2^62.
bool ps_solve_congruence(ps_int128 a, ps_int128 b, ps_int128 m, ps_congruence *t);

// Fills one congruence for each unknown, which all solutions meet.
void ps_find_congruences(const ps_shapes *shapes, const ps_problem *problem, ps_congruence *all);

#endif
