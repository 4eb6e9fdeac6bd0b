// Power spectra of evenly spaced real samples.
#ifndef PS_HARMONIC_SPECTRUM_H
#define PS_HARMONIC_SPECTRUM_H

#include "base/lanes.h"

// The window is the sum of terms[m] cos(2 pi m t), for t from 0 to 1.
typedef struct {
  const double *terms;
  size_t count;
} ps_window;

// The window at t = (j + shift) / length, scaled so that these weights add up to 1.
ps_status ps_window_weights(ps_window window, double shift, double *weights, size_t length,
                            const ps_watch *watch);

typedef enum { PS_KEEP_TREND, PS_REMOVE_MEAN, PS_REMOVE_LINE } ps_detrending;

// `count` stretches of the samples, whose starts are `hop` apart.
typedef struct {
  const double *samples;
  size_t length, count, hop;
  ps_window window;
  ps_detrending detrending;
} ps_frames;

// One frame's values without their trend, and not yet windowed.
void ps_read_frame(const ps_frames *frames, size_t frame, double *values);

typedef struct {
  ps_frames frames;
  size_t padded;  // a frame's length with zeros added
  size_t bins;    // how many are wanted, at most padded / 2 + 1
  double **power; // [frame][bin], added to; so frames may share a row
} ps_periodograms;

// One-sided: a sinusoid of amplitude A that falls on a bin shows there as A^2 / 2.
ps_status ps_fill_periodograms(const ps_periodograms *task, const ps_runtime *runtime);

// Compares samples with others taken `shift` of a step later. Below the Nyquist frequency the delay
// only turns each bin by a known angle. What is left over, as a share of the power, has aliased.
ps_status ps_aliased_share(const double *samples, const double *later, size_t count, double shift,
                           double *share, const ps_runtime *runtime);

#endif
