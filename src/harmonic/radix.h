// The fast Fourier transform for sizes 4 * 2^a 3^b 5^c, from 16 up.
#ifndef PS_HARMONIC_RADIX_H
#define PS_HARMONIC_RADIX_H

#include "base/lanes.h"

typedef struct ps_radix_fft ps_radix_fft;

// The least size at or above n that is served.
size_t ps_radix_size(size_t n);

// Release *fft even after a failure.
ps_status ps_radix_new(ps_radix_fft **fft, size_t size, const ps_runtime *runtime);
void ps_radix_free(ps_radix_fft *fft);

// out[k] = the sum of in[j] exp(-2 pi i j k / size). The output may be the input.
ps_status ps_radix_run(ps_radix_fft *fft, const double *re, const double *im, double *out_re,
                       double *out_im, const ps_runtime *runtime);

#endif
