// The discrete Fourier transform of any size, in O(n log n).
#ifndef PS_HARMONIC_FFT_H
#define PS_HARMONIC_FFT_H

#include "base/lanes.h"

enum { PS_MAX_FFT = 1 << 24 };

// Tables and workspace for one size.
typedef struct ps_fft ps_fft;

// For 1 <= size <= PS_MAX_FFT. Release *fft even after a failure.
ps_status ps_fft_new(ps_fft **fft, size_t size, const ps_runtime *runtime);
void ps_fft_free(ps_fft *fft);
size_t ps_fft_size(const ps_fft *fft);

// out[k] = the sum of in[j] exp(-2 pi i j k / size). The output may be the input.
// Swapping real and imaginary parts, on both sides, changes the sign of the exponent.
ps_status ps_fft_run(ps_fft *fft, const double *re, const double *im, double *out_re,
                     double *out_im, const ps_runtime *runtime);

#endif
