// The factors that a search of a curve rests on. Every prime is proved, since a false one would
// hide solutions.
#ifndef PS_NUMBER_CURVES_FACTORIZATION_H
#define PS_NUMBER_CURVES_FACTORIZATION_H

#include "number/big_factor.h"
#include "number/curves/points.h"

// Of n >= 1, with room for one more prime. What n shares with a hint is factored apart, which is
// far quicker. Charges the search for that and for `afterwards` nanoseconds, before it starts.
ps_status ps_points_factor(ps_points *search, ps_big n, const ps_big *hints, int hint_count,
                           double afterwards, ps_big_factors *factors);

// The divisors up to `limit`, in the search's arena.
ps_status ps_points_divisors(ps_points *search, const ps_big_factors *factors, ps_uint128 limit,
                             ps_uint128 **divisors, size_t *count);

#endif
