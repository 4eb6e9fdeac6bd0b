// A user's function of one real, asked for a batch of values at a time.
#ifndef PS_HARMONIC_FUNCTION_H
#define PS_HARMONIC_FUNCTION_H

#include <stddef.h>

#include "base/status.h"

// Values stay below this in size, so that their squares can be summed.
#define PS_MAX_VALUE 1e150

typedef struct {
  ps_status (*evaluate)(void *context, const double *x, double *y, size_t count);
  void *context;
} ps_integrand;

#endif
