// Extremes and sorting. NaN spreads to an extreme, and sorts last.
#ifndef PS_ARRAYS_ORDER_H
#define PS_ARRAYS_ORDER_H

#include "base/lanes.h"

// For n > 0: the place of the first least value, or of the first greatest, or else of the first
// NaN.
ps_status ps_array_extreme(const double *x, size_t n, bool greatest, size_t *place,
                           const ps_runtime *runtime);

// Both are NaN if a value is. With no values, *least > *greatest.
ps_status ps_array_bounds(const double *x, size_t n, double *least, double *greatest,
                          const ps_runtime *runtime);

// `sorted` must not be x.
ps_status ps_array_sort(const double *x, size_t n, double *sorted, const ps_watch *watch);

#endif
