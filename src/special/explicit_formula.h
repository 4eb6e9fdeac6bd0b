// The Riemann-von Mangoldt formula for the number of primes up to x.
#ifndef PS_SPECIAL_EXPLICIT_FORMULA_H
#define PS_SPECIAL_EXPLICIT_FORMULA_H

#include "base/watch.h"

// With the pairs of zeros 1/2 +- it for the given ordinates t >= 14. It is 0 for x <= 1.
ps_status ps_riemann_pi(double x, const double *ordinates, size_t count, double *result,
                        const ps_watch *watch);

#endif
