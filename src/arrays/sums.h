// Sums of many doubles, as accurate as if they were added in twice the precision.
#ifndef PS_ARRAYS_SUMS_H
#define PS_ARRAYS_SUMS_H

#include "base/lanes.h"

// The sum of x[i], or of x[i] y[i] unless y is NULL, over `divisor`.
ps_status ps_array_sum(const double *x, const double *y, size_t n, double divisor, double *result,
                       const ps_runtime *runtime);

// The sample standard deviation: NaN for fewer than two values.
ps_status ps_array_deviation(const double *x, size_t n, double *result, const ps_runtime *runtime);

ps_status ps_array_running_sums(const double *x, size_t n, double *sums, const ps_watch *watch);

#endif
