// The normal equations for a cosine and a sine need only three sums: of the wave, of the wave at
// twice the frequency, and of the wave times y.
#include "harmonic/periodogram.h"

#include "base/memory.h"
#include "harmonic/waves.h"

// A wave's variance over the samples is 1/2 if they resolve it. Below this its fitted amplitude
// mostly magnifies noise, so its power fades with the variance.
#define RESOLVED 0.125
// Below this the variance is the sums' own error.
#define UNSEEN 1e-9

typedef struct {
  ps_wide position;
  double y;
} sample;

typedef enum { WAVE, DOUBLED_WAVE, WEIGHTED_WAVE, SUM_COUNT } sum_kind;

static int by_position(const void *left, const void *right) {
  double a = ((const sample *)left)->position.hi, b = ((const sample *)right)->position.hi;
  return (a > b) - (a < b);
}

// In rising order, and from 0, since a shift of the phase changes no power.
static ps_status place(const ps_periodogram *task, sample *samples, ps_cursor *cursor) {
  bool rising = true;
  for (size_t j = 0; j < task->samples; j++) {
    samples[j] = (sample){ps_widen(task->x[j]), task->y[j]};
    rising &= j == 0 || task->x[j - 1] <= task->x[j];
  }
  if (!rising) qsort(samples, task->samples, sizeof *samples, by_position);
  ps_wide origin = {0, 0};
  for (size_t j = 0; j < task->samples && cursor->status == PS_OK; j++) {
    if (j % 4096 == 0) PS_TRY(ps_poll(cursor->watch));
    ps_wide position =
        task->through_p ? ps_wide_p(cursor, samples[j].position) : samples[j].position;
    if (j == 0) origin = position;
    samples[j].position = ps_wide_subtract(position, origin);
  }
  return cursor->status;
}

static ps_status sum_waves(const ps_periodogram *task, const sample *samples, sum_kind kind,
                           double *sums, const ps_runtime *runtime) {
  double stretch = kind == DOUBLED_WAVE ? 2 : 1, weights[PS_WAVES_BATCH];
  ps_wide positions[PS_WAVES_BATCH];
  ps_sums_task wanted = {.count = task->count,
                         .last = stretch * samples[task->samples - 1].position.hi,
                         .terms = (double)task->samples,
                         .re = sums,
                         .im = sums + task->count};
  ps_waves *waves;
  ps_status status = ps_waves_new(&waves, &wanted, task->frequencies, runtime);
  for (size_t from = 0; from < task->samples && status == PS_OK; from += PS_WAVES_BATCH) {
    size_t count = ps_smaller(PS_WAVES_BATCH, task->samples - from);
    for (size_t j = 0; j < count; j++) {
      sample s = samples[from + j];
      positions[j] = (ps_wide){stretch * s.position.hi, stretch * s.position.lo};
      weights[j] = (kind == WEIGHTED_WAVE ? s.y : 1) / (double)task->samples;
    }
    status = ps_waves_add(waves, positions, weights, NULL, count);
  }
  if (status == PS_OK) status = ps_waves_finish(waves);
  ps_waves_free(waves);
  return status;
}

static double power_along(double covariance, double variance) {
  return variance > UNSEEN ? covariance * covariance / (2 * variance * fmax(variance, RESOLVED))
                           : 0;
}

// Turns the phase so that the cosine and the sine are uncorrelated, and fits each by itself.
static double power_from(const ps_complex means[SUM_COUNT]) {
  ps_complex wave = means[WAVE];
  ps_complex skew = ps_plus(means[DOUBLED_WAVE], ps_scaled(ps_times(wave, wave), -1));
  double both = 1 - wave.re * wave.re - wave.im * wave.im, excess = hypot(skew.re, skew.im);
  ps_complex turned =
      ps_times(means[WEIGHTED_WAVE], ps_circle(-atan2(skew.im, skew.re) / PS_TWO_PI / 2));
  return power_along(turned.re, (both + excess) / 2) + power_along(turned.im, (both - excess) / 2);
}

ps_status ps_fill_periodogram(const ps_periodogram *task, ps_cursor *cursor,
                              const ps_runtime *runtime) {
  size_t n = task->count;
  sample *samples = PS_NEW(sample, task->samples);
  double *sums = PS_NEW(double, 2 * SUM_COUNT * n);
  ps_status status = samples != NULL && sums != NULL ? place(task, samples, cursor) : PS_NO_MEMORY;
  for (sum_kind kind = WAVE; kind < SUM_COUNT && status == PS_OK; kind++)
    status = sum_waves(task, samples, kind, sums + 2 * n * kind, runtime);
  for (size_t k = 0; k < n && status == PS_OK; k++) {
    ps_complex means[SUM_COUNT];
    for (size_t kind = 0; kind < SUM_COUNT; kind++)
      means[kind] = (ps_complex){sums[2 * n * kind + k], sums[2 * n * kind + n + k]};
    task->power[k] = power_from(means);
    if (k % 65536 == 0) status = ps_poll(runtime->watch);
  }
  free(samples);
  free(sums);
  return status;
}
