// The sums of weight exp(i w position) over a stream of terms, at a list of frequencies w.
#ifndef PS_HARMONIC_WAVES_H
#define PS_HARMONIC_WAVES_H

#include "harmonic/sums.h"

typedef struct ps_waves ps_waves;

// The task's `rates` are not read: `frequencies` stand for them, and must outlive the sums.
// Release *waves even after a failure.
ps_status ps_waves_new(ps_waves **waves, const ps_sums_task *task, const double *frequencies,
                       const ps_runtime *runtime);
void ps_waves_free(ps_waves *waves);

// As ps_sums_add_complex, for up to PS_WAVES_BATCH terms.
enum { PS_WAVES_BATCH = 512 };
ps_status ps_waves_add(ps_waves *waves, const ps_wide *positions, const double *re,
                       const double *im, size_t count);
ps_status ps_waves_finish(ps_waves *waves);

#endif
