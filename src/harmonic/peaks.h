// The highest local maxima of a spectrum, placed between its bins.
#ifndef PS_HARMONIC_PEAKS_H
#define PS_HARMONIC_PEAKS_H

#include "harmonic/spectrum.h"

typedef struct {
  double frequency, power;
} ps_peak;

typedef struct {
  const double *frequency, *power; // finite, and the frequencies rise
  size_t bins;
  const double *samples; // whose periodogram this is, or NULL
  size_t length;
  ps_window window;
} ps_spectrum;

// Finds up to *count peaks, highest first, and sets *count. With the samples, a peak is the true
// maximum of their windowed transform. Without, it is the top of a parabola through three bins.
ps_status ps_find_peaks(const ps_spectrum *spectrum, ps_peak *peaks, size_t *count,
                        const ps_runtime *runtime);

#endif
