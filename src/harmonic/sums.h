// The sums of weight exp(2 pi i rate position) over a stream of terms, for many rates at once.
// Neither rates nor positions need be evenly spaced, and memory does not grow with the terms.
#ifndef PS_HARMONIC_SUMS_H
#define PS_HARMONIC_SUMS_H

#include "harmonic/phase.h"

typedef struct {
  const ps_wide *rates;
  size_t count;
  double first, last; // the range of the positions
  double terms;       // roughly how many will come
  double step;     // 0, or a power of two: nearly all positions are `first` plus a multiple of it
  double *re, *im; // the sums are added to these
} ps_sums_task;

typedef struct ps_sums ps_sums;

// Rough nanoseconds, for rates between these two. The task's own are not read.
double ps_sums_cost(const ps_sums_task *task, double lowest, double highest);

// Chooses the cheapest method. Release *sums even after a failure.
ps_status ps_sums_new(ps_sums **sums, const ps_sums_task *task, const ps_runtime *runtime);
void ps_sums_free(ps_sums *sums);

// Positions should rise, for speed. The weights are re + i im, and `im` may be NULL.
ps_status ps_sums_add_complex(ps_sums *sums, const ps_wide *positions, const double *re,
                              const double *im, size_t count);
static inline ps_status ps_sums_add(ps_sums *sums, const ps_wide *positions, const double *weights,
                                    size_t count) {
  return ps_sums_add_complex(sums, positions, weights, NULL, count);
}
ps_status ps_sums_finish(ps_sums *sums);

#endif
