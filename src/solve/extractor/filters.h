// Equations that cannot steer a descent, such as gcd(x, y) = 1 or x^2 % 7 = 2 over the integers.
// Like inequalities and conditions, they only filter the points at which descents arrive.
#ifndef PS_SOLVE_EXTRACTOR_FILTERS_H
#define PS_SOLVE_EXTRACTOR_FILTERS_H

#include "solve/newton/system.h"

// Makes the system leave them out.
ps_status ps_leave_out_filters(ps_system *system);

#endif
