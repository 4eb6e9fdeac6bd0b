// A size that the mixed-radix transform does not serve becomes a convolution with a chirp, by
// Bluestein's identity 2jk = j^2 + k^2 - (k - j)^2. That costs about five times as much.
#include "harmonic/fft.h"

#include <stdint.h>
#include <string.h>

#include "base/memory.h"
#include "harmonic/phase.h"
#include "harmonic/radix.h"

struct ps_fft {
  size_t size, padded; // equal if there is no convolution
  ps_radix_fft *radix;
  ps_complex *chirp;                       // exp(-pi i j^2 / size)
  double *filter_re, *filter_im, *re, *im; // one allocation
};

static ps_status prepare_convolution(ps_fft *fft, const ps_runtime *runtime) {
  size_t size = fft->size, padded = fft->padded;
  fft->chirp = PS_NEW(ps_complex, size);
  fft->filter_re = PS_NEW(double, 4 * padded);
  if (fft->chirp == NULL || fft->filter_re == NULL) return PS_NO_MEMORY;
  fft->filter_im = fft->filter_re + padded;
  fft->re = fft->filter_im + padded;
  fft->im = fft->re + padded;
  for (size_t j = 0; j < size; j++) {
    if (j % 65536 == 0) PS_TRY(ps_poll(runtime->watch));
    uint64_t square = (uint64_t)j * j % (2 * size);
    fft->chirp[j] = ps_circle(-(double)square / (double)(2 * size));
    size_t mirror = j == 0 ? 0 : padded - j;
    fft->filter_re[j] = fft->filter_re[mirror] = fft->chirp[j].re / (double)padded;
    fft->filter_im[j] = fft->filter_im[mirror] = -fft->chirp[j].im / (double)padded;
  }
  return ps_radix_run(fft->radix, fft->filter_re, fft->filter_im, fft->filter_re, fft->filter_im,
                      runtime);
}

ps_status ps_fft_new(ps_fft **result, size_t size, const ps_runtime *runtime) {
  ps_fft *fft = *result = PS_NEW(ps_fft, 1);
  if (fft == NULL) return PS_NO_MEMORY;
  fft->size = size;
  fft->padded = ps_radix_size(size) == size ? size : ps_radix_size(2 * size - 1);
  PS_TRY(ps_radix_new(&fft->radix, fft->padded, runtime));
  return fft->padded == size ? PS_OK : prepare_convolution(fft, runtime);
}

void ps_fft_free(ps_fft *fft) {
  if (fft == NULL) return;
  ps_radix_free(fft->radix);
  free(fft->chirp);
  free(fft->filter_re);
  free(fft);
}

size_t ps_fft_size(const ps_fft *fft) { return fft->size; }

static void multiply_by_chirp(const ps_fft *fft, const double *re, const double *im, double *out_re,
                              double *out_im) {
  for (size_t j = 0; j < fft->size; j++) {
    ps_complex product = ps_times((ps_complex){re[j], im[j]}, fft->chirp[j]);
    out_re[j] = product.re;
    out_im[j] = product.im;
  }
}

ps_status ps_fft_run(ps_fft *fft, const double *re, const double *im, double *out_re,
                     double *out_im, const ps_runtime *runtime) {
  size_t size = fft->size, padded = fft->padded;
  if (padded == size) return ps_radix_run(fft->radix, re, im, out_re, out_im, runtime);
  multiply_by_chirp(fft, re, im, fft->re, fft->im);
  memset(fft->re + size, 0, (padded - size) * sizeof(double));
  memset(fft->im + size, 0, (padded - size) * sizeof(double));
  PS_TRY(ps_radix_run(fft->radix, fft->re, fft->im, fft->re, fft->im, runtime));
  for (size_t k = 0; k < padded; k++) {
    ps_complex product = ps_times((ps_complex){fft->re[k], fft->im[k]},
                                  (ps_complex){fft->filter_re[k], fft->filter_im[k]});
    fft->re[k] = product.re;
    fft->im[k] = product.im;
  }
  PS_TRY(ps_radix_run(fft->radix, fft->im, fft->re, fft->im, fft->re, runtime));
  multiply_by_chirp(fft, fft->re, fft->im, out_re, out_im);
  return PS_OK;
}
