// The highest local maxima of a spectrum, placed between its bins.
#ifndef PS_HARMONIC_PEAKS_H
#define PS_HARMONIC_PEAKS_H

#include "harmonic/spectrum.h"

typedef struct {
  double frequency, power;
} ps_peak;

// Peaks that come out highest first. Starts zeroed; `items` is for free().
typedef struct {
  ps_peak *items;
  size_t count, capacity;
} ps_peak_queue;

static inline bool ps_is_lower_peak(ps_peak a, ps_peak b) {
  return a.power < b.power || (a.power == b.power && a.frequency > b.frequency);
}

ps_status ps_push_peak(ps_peak_queue *queue, ps_peak peak);
ps_peak ps_pop_peak(ps_peak_queue *queue); // it must not be empty

// Finds up to *count peaks of finite data with rising frequencies, highest first, and sets *count.
// Each is the top of a parabola through three points.
ps_status ps_find_peaks(const double *frequency, const double *power, size_t bins, ps_peak *peaks,
                        size_t *count, const ps_watch *watch);

#endif
