// Scattered frequencies go to sums.h, which visits each of them many times. Evenly spaced ones have
// two shortcuts. If they are closer than the positions can tell apart, every so many are summed and
// the rest interpolated. Otherwise they are the modes of one grid, onto which the terms are
// wrapped.
#include "harmonic/waves.h"

#include <string.h>

#include "base/memory.h"
#include "harmonic/grid.h"

enum {
  FEWEST_EVEN = 4096,     // frequencies; for fewer, setting up a grid costs what it saves
  MOST_EVEN = 1 << 24,    // beyond, a grid takes gigabytes
  LEAST_STRIDE = 3,       // below this, interpolating saves too little
  MOST_STRIDE = 256,      // keeps the table of taps in the first-level cache
  MOST_WRAPPED = 1 << 26, // terms on a grid at a time; more would let rounding pile up in its cells
};

// Doubles are never spaced quite evenly. In radians of phase, this much unevenness is ignored,
#define HARMLESS_PHASE 1e-10
// and this much if it is measured from the middle position, since the two halves then cancel.
#define BALANCED_PHASE 8e-10
// This much is corrected to first order, which leaves less than either.
#define CORRECTABLE_PHASE 1e-5

// For each grid, in the nanoseconds of ps_sums_cost.
#define WRAPPED_TERM_COST 35.0
#define WRAPPED_MODE_COST 50.0

struct ps_waves {
  enum { SCATTERED, THINNED, WRAPPED } method;
  ps_sums_task task;
  const double *frequencies;
  const ps_runtime *runtime;
  double step; // between even frequencies

  ps_sums *sums; // at `rates`, unless wrapped
  ps_wide *rates;

  size_t stride, coarse_count; // thinned: the sums at every stride-th frequency, with a margin
  double *coarse;              // real parts, then imaginary ones

  int grid_count; // wrapped: the second grid gives the sums' derivatives
  ps_grid grids[2];
  size_t terms;
};

// The k-th of the even frequencies that those given stand near.
PS_INLINE ps_wide even_frequency(const ps_waves *w, double k) {
  return ps_wide_add(ps_widen(w->frequencies[0]), ps_wide_multiply(ps_widen(w->step), ps_widen(k)));
}

PS_INLINE double unevenness(const ps_waves *w, size_t k) {
  ps_wide offset = ps_exact_sum(w->frequencies[k], -w->frequencies[0]);
  return fma(-w->step, (double)(int64_t)k, offset.hi) + offset.lo;
}

static ps_wide rate_of(ps_wide frequency) {
  return ps_wide_add(ps_rate(frequency.hi), ps_rate(frequency.lo));
}

// Stops early once it has passed `limit`.
PS_KERNEL(find_unevenness, (const ps_waves *w, double limit, double *worst), (w, limit, worst)) {
  double most = 0;
  for (size_t k = 0; k < w->task.count && most <= limit; k++)
    if (fabs(unevenness(w, k)) > most) most = fabs(unevenness(w, k));
  *worst = most;
}

static void choose_method(ps_waves *w) {
  const ps_sums_task *task = &w->task;
  if (task->count < FEWEST_EVEN || task->count > MOST_EVEN) return;
  double first = w->frequencies[0], last = w->frequencies[task->count - 1];
  double reach = fmax(fabs(task->first), fabs(task->last)), worst;
  w->step = (last - first) / (double)(task->count - 1);
  find_unevenness(w->runtime->avx2, w, CORRECTABLE_PHASE / reach, &worst);
  if (!(worst * reach <= CORRECTABLE_PHASE)) return;
  w->grid_count = worst * (task->last - task->first) / 2 <= BALANCED_PHASE ? 1 : 2;

  // The bump passes a quarter of a turn from one coarse frequency to the next.
  w->stride = (size_t)fmin(MOST_STRIDE, 0.25 * PS_TWO_PI / (fabs(w->step) * reach));
  ps_sums_task coarse = *task;
  coarse.count /= w->stride > 0 ? w->stride : 1;
  bool can_thin = worst * reach <= HARMLESS_PHASE && w->stride >= LEAST_STRIDE;
  double lowest = fmin(first, last) / PS_TWO_PI, highest = fmax(first, last) / PS_TWO_PI;
  double wrapping = task->terms * WRAPPED_TERM_COST + (double)task->count * WRAPPED_MODE_COST;
  if (w->grid_count * wrapping < ps_sums_cost(can_thin ? &coarse : task, lowest, highest))
    w->method = WRAPPED;
  else if (can_thin)
    w->method = THINNED;
}

static ps_status open_sums(ps_waves *w) {
  ps_sums_task task = w->task;
  if (w->method == THINNED) {
    task.count = w->coarse_count = task.count / w->stride + PS_BUMP_WIDTH;
    task.re = w->coarse = PS_NEW(double, 2 * task.count);
    if (w->coarse == NULL) return PS_NO_MEMORY;
    task.im = w->coarse + task.count;
  }
  task.rates = w->rates = PS_NEW(ps_wide, task.count);
  if (w->rates == NULL) return PS_NO_MEMORY;
  for (size_t k = 0; k < task.count; k++) {
    double place = ((double)k + 1 - PS_BUMP_WIDTH / 2.0) * (double)w->stride;
    w->rates[k] =
        w->method == THINNED ? rate_of(even_frequency(w, place)) : ps_rate(w->frequencies[k]);
  }
  return ps_sums_new(&w->sums, &task, w->runtime);
}

ps_status ps_waves_new(ps_waves **waves, const ps_sums_task *task, const double *frequencies,
                       const ps_runtime *runtime) {
  ps_waves *w = *waves = PS_NEW(ps_waves, 1);
  if (w == NULL) return PS_NO_MEMORY;
  *w = (ps_waves){.task = *task, .frequencies = frequencies, .runtime = runtime};
  choose_method(w);
  if (w->method != WRAPPED) return open_sums(w);
  PS_TRY(ps_grid_open(&w->grids[0], task->count, runtime));
  return w->grid_count > 1 ? ps_grid_open_like(&w->grids[1], &w->grids[0]) : PS_OK;
}

void ps_waves_free(ps_waves *w) {
  if (w == NULL) return;
  ps_sums_free(w->sums);
  ps_grid_close(&w->grids[0]);
  ps_grid_close(&w->grids[1]);
  free(w->rates);
  free(w->coarse);
  free(w);
}

// Interpolation will damp each term by the bump's transform, so it is raised by as much now.
static ps_status add_thinned(ps_waves *w, const ps_wide *positions, const double *re,
                             const double *im, size_t count) {
  double raised_re[PS_WAVES_BATCH], raised_im[PS_WAVES_BATCH];
  double coarse_rate = w->step * (double)w->stride / PS_TWO_PI;
  for (size_t j = 0; j < count; j++) {
    double gain = 1 / ps_bump_transform(coarse_rate * positions[j].hi);
    raised_re[j] = gain * re[j];
    raised_im[j] = im != NULL ? gain * im[j] : 0;
  }
  return ps_sums_add_complex(w->sums, positions, raised_re, im != NULL ? raised_im : NULL, count);
}

PS_KERNEL(interpolate, (const ps_waves *w), (w)) {
  enum { PARTS = PS_BUMP_WIDTH / PS_LANES };
  ps_bump bump;
  ps_lanes taps[MOST_STRIDE][PARTS];
  ps_bump_init(&bump);
  for (size_t phase = 0; phase < w->stride; phase++)
    ps_bump_weights(&bump, ps_widen((double)phase / (double)w->stride), taps[phase]);
  const double *near = w->coarse;
  for (size_t k = 0, phase = 0; k < w->task.count; k++) {
    ps_lanes re = {0}, im = {0};
    PS_UNROLLED for (int part = 0; part < PARTS; part++) {
      re += taps[phase][part] * PS_LANES_AT(near + PS_LANES * part);
      im += taps[phase][part] * PS_LANES_AT(near + w->coarse_count + PS_LANES * part);
    }
    w->task.re[k] += PS_SUM_OF_LANES(re);
    w->task.im[k] += PS_SUM_OF_LANES(im);
    if (++phase == w->stride) phase = 0, near++;
  }
}

PS_KERNEL(collect_modes, (const ps_waves *w), (w)) {
  double middle = (w->task.first + w->task.last) / 2;
  for (size_t k = 0; k < w->task.count; k++) {
    ps_complex sum = ps_grid_mode(&w->grids[0], k);
    ps_complex moment = w->grid_count > 1 ? ps_grid_mode(&w->grids[1], k) : ps_scaled(sum, middle);
    sum = ps_plus(sum, ps_times((ps_complex){0, unevenness(w, k)}, moment));
    w->task.re[k] += sum.re;
    w->task.im[k] += sum.im;
  }
}

static ps_status unwrap(ps_waves *w) {
  for (int g = 0; g < w->grid_count; g++) PS_TRY(ps_grid_transform(&w->grids[g], w->runtime));
  collect_modes(w->runtime->avx2, w);
  return PS_OK;
}

static ps_status add_wrapped(ps_waves *w, const ps_wide *positions, const double *re,
                             const double *im, size_t count) {
  if (w->terms >= MOST_WRAPPED) {
    PS_TRY(unwrap(w));
    for (int g = 0; g < w->grid_count; g++) ps_grid_clear(&w->grids[g]);
    w->terms = 0;
  }
  w->terms += count;
  bool avx2 = w->runtime->avx2;
  double cosines[PS_WAVES_BATCH], sines[PS_WAVES_BATCH];
  size_t middle = w->task.count / 2;
  ps_wide step = ps_rate(w->step);
  ps_circle_of_products(avx2, rate_of(even_frequency(w, (double)middle)), positions, count, cosines,
                        sines);
  for (size_t j = 0; j < count; j++) {
    ps_complex weight = {re[j], im != NULL ? im[j] : 0};
    weight = ps_times(weight, (ps_complex){cosines[j], sines[j]});
    ps_complex weights[] = {weight, ps_scaled(weight, positions[j].hi)};
    ps_grids_deposit(avx2, w->grids, w->grid_count, step, positions[j], weights);
  }
  return PS_OK;
}

ps_status ps_waves_add(ps_waves *w, const ps_wide *positions, const double *re, const double *im,
                       size_t count) {
  PS_TRY(ps_poll(w->runtime->watch));
  if (w->method == WRAPPED) return add_wrapped(w, positions, re, im, count);
  if (w->method == THINNED) return add_thinned(w, positions, re, im, count);
  return ps_sums_add_complex(w->sums, positions, re, im, count);
}

ps_status ps_waves_finish(ps_waves *w) {
  if (w->method == WRAPPED) return unwrap(w);
  PS_TRY(ps_sums_finish(w->sums));
  if (w->method == THINNED) interpolate(w->runtime->avx2, w);
  return PS_OK;
}
