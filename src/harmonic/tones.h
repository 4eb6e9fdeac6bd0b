// The peaks of a spectrum whose samples are known: true maxima of the windowed transform over real
// frequencies, without those that are only the window's side lobes.
#ifndef PS_HARMONIC_TONES_H
#define PS_HARMONIC_TONES_H

#include "harmonic/peaks.h"

// As ps_find_peaks, for the mean of the frames' spectra. Frequencies are in cycles a frame.
ps_status ps_find_tones(const ps_frames *frames, ps_peak *peaks, size_t *count,
                        const ps_runtime *runtime);

#endif
