#include "harmonic/spectrum.h"

#include <string.h>

#include "base/memory.h"
#include "harmonic/fft.h"
#include "harmonic/phase.h"

enum { POLLED = 65536 };

typedef struct {
  ps_fft *fft;
  double *weights, *re, *im;
} workspace;

static ps_status open_workspace(workspace *w, size_t size, const ps_runtime *runtime) {
  w->weights = PS_NEW(double, size);
  w->re = PS_NEW(double, size);
  w->im = PS_NEW(double, size);
  if (w->weights == NULL || w->re == NULL || w->im == NULL) return PS_NO_MEMORY;
  return ps_fft_new(&w->fft, size, runtime);
}

static void close_workspace(workspace *w) {
  ps_fft_free(w->fft);
  free(w->weights);
  free(w->re);
  free(w->im);
}

ps_status ps_window_weights(ps_window window, double shift, double *weights, size_t length,
                            const ps_watch *watch) {
  for (size_t j = 0; j < length; j++) {
    if (j % POLLED == 0) PS_TRY(ps_poll(watch));
    double t = ((double)j + shift) / (double)length, sum = window.terms[0];
    for (size_t m = 1; m < window.count; m++) sum += window.terms[m] * ps_circle((double)m * t).re;
    weights[j] = sum / (window.terms[0] * (double)length);
  }
  return PS_OK;
}

// Least squares on 1 and on the distance from the middle, which are orthogonal.
static void remove_trend(double *values, size_t length, bool with_slope) {
  double n = (double)length, middle = (n - 1) / 2, mean = 0, slope = 0;
  for (size_t j = 0; j < length; j++) mean += values[j], slope += values[j] * ((double)j - middle);
  mean /= n, slope = with_slope ? slope / (n * (n * n - 1) / 12) : 0;
  for (size_t j = 0; j < length; j++) values[j] -= mean + slope * ((double)j - middle);
}

void ps_read_frame(const ps_frames *frames, size_t frame, double *values) {
  memcpy(values, frames->samples + frame * frames->hop, frames->length * sizeof *values);
  // The second pass removes what the rounding of a large trend leaves.
  for (int pass = 0; pass < 2 && frames->detrending != PS_KEEP_TREND; pass++)
    remove_trend(values, frames->length, frames->detrending == PS_REMOVE_LINE);
}

static ps_status fill_frames(const ps_periodograms *task, workspace *w, const ps_runtime *runtime) {
  const ps_frames *frames = &task->frames;
  PS_TRY(ps_window_weights(frames->window, 0, w->weights, frames->length, runtime->watch));
  for (size_t frame = 0; frame < frames->count; frame++) {
    ps_read_frame(frames, frame, w->re);
    for (size_t j = 0; j < task->padded; j++) {
      w->re[j] = j < frames->length ? w->re[j] * w->weights[j] : 0;
      w->im[j] = 0;
    }
    PS_TRY(ps_fft_run(w->fft, w->re, w->im, w->re, w->im, runtime));
    for (size_t k = 0; k < task->bins; k++) {
      double sides = k == 0 || 2 * k == task->padded ? 1 : 2;
      task->power[frame][k] += sides * (w->re[k] * w->re[k] + w->im[k] * w->im[k]);
    }
  }
  return PS_OK;
}

ps_status ps_fill_periodograms(const ps_periodograms *task, const ps_runtime *runtime) {
  workspace w = {0};
  ps_status status = open_workspace(&w, task->padded, runtime);
  if (status == PS_OK) status = fill_frames(task, &w, runtime);
  close_workspace(&w);
  return status;
}

static ps_status apply_hann(const double *samples, size_t count, double shift, double *out,
                            const ps_watch *watch) {
  static const double hann[] = {0.5, -0.5};
  PS_TRY(ps_window_weights((ps_window){hann, 2}, shift, out, count, watch));
  for (size_t j = 0; j < count; j++) out[j] *= samples[j];
  return PS_OK;
}

// Both real signals go through one complex FFT, and symmetry parts them again.
static ps_status compare(workspace *w, const double *samples, const double *later, size_t count,
                         double shift, double *share, const ps_runtime *runtime) {
  PS_TRY(apply_hann(samples, count, 0, w->re, runtime->watch));
  PS_TRY(apply_hann(later, count, shift, w->im, runtime->watch));
  PS_TRY(ps_fft_run(w->fft, w->re, w->im, w->re, w->im, runtime));
  double unexplained = 0, power = 0;
  for (size_t k = 0; 2 * k <= count; k++) {
    if (k % POLLED == 0) PS_TRY(ps_poll(runtime->watch));
    size_t mirror = k == 0 ? 0 : count - k;
    ps_complex first = {w->re[k] + w->re[mirror], w->im[k] - w->im[mirror]};
    ps_complex second = {w->im[k] + w->im[mirror], w->re[mirror] - w->re[k]};
    ps_complex miss = ps_times(first, ps_circle((double)k * shift / (double)count));
    miss = ps_plus(miss, ps_scaled(second, -1));
    unexplained += miss.re * miss.re + miss.im * miss.im;
    // A large mean, in bins 0 and 1, must not excuse the aliasing of a small oscillation.
    power += (first.re * first.re + first.im * first.im) * (k < 2 ? 1e-16 : 1);
  }
  *share = unexplained > 0 ? unexplained / (power + unexplained) : 0;
  return PS_OK;
}

ps_status ps_aliased_share(const double *samples, const double *later, size_t count, double shift,
                           double *share, const ps_runtime *runtime) {
  workspace w = {0};
  ps_status status = open_workspace(&w, count, runtime);
  if (status == PS_OK) status = compare(&w, samples, later, count, shift, share, runtime);
  close_workspace(&w);
  return status;
}
