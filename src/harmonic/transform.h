// The integral of f(x) exp(-i w x) over [from, to], for many frequencies w. The work for one
// frequency does not grow with it.
#ifndef PS_HARMONIC_TRANSFORM_H
#define PS_HARMONIC_TRANSFORM_H

#include "harmonic/function.h"
#include "harmonic/pieces.h"

typedef struct {
  double from, to;
  const double *frequencies;
  size_t count;
  double *re, *im; // start at 0
  double error;    // set to an estimate that holds for every frequency
  double mass;     // set to a rough integral of |f|
} ps_transform;

// PS_OUT_OF_RANGE is that of ps_cover.
ps_status ps_transform_function(ps_transform *task, const ps_integrand *f,
                                const ps_runtime *runtime);

ps_status ps_transform_wave(ps_transform *task, ps_wave wave, ps_cursor *cursor,
                            const ps_runtime *runtime);

#endif
