// Exponential sums over the primes.
#ifndef PS_HARMONIC_PRIME_SUM_H
#define PS_HARMONIC_PRIME_SUM_H

#include <stdint.h>

#include "base/lanes.h"
#include "harmonic/function.h"

typedef struct {
  int64_t limit;              // below 2^53
  bool logarithmic;           // exp(i w ln p) in place of exp(i w p)
  const ps_integrand *weight; // gives the real parts, then the imaginary ones; or NULL
  bool weighted_by_log;       // without `weight`: ln p in place of 1
  const double *frequencies;
  size_t count;
} ps_prime_sum_task;

// Adds the sum for frequency k to re[k] and im[k].
ps_status ps_prime_sum(const ps_prime_sum_task *task, double *re, double *im,
                       const ps_runtime *runtime);

#endif
