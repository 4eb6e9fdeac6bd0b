#include "harmonic/synthesis.h"

#include "base/memory.h"
#include "harmonic/dot.h"

enum { BATCH = 512 };

static double sum_at(const ps_harmonics *h, const ps_wide *rates, ps_wide position, bool avx2) {
  double cosines[BATCH], sines[BATCH], sum = 0;
  for (size_t k = 0; k < h->terms; k += BATCH) {
    size_t count = ps_smaller(BATCH, h->terms - k);
    ps_circle_of_products(avx2, position, rates + k, count, cosines, sines);
    sum +=
        ps_lanes_dot(avx2, h->a + k, cosines, count) + ps_lanes_dot(avx2, h->b + k, sines, count);
  }
  return h->a0 + sum;
}

// Returns the largest in size.
static double fill_rates(const ps_harmonics *h, ps_wide *rates) {
  double fastest = 0;
  for (size_t k = 0; k < h->terms; k++) {
    rates[k] = h->frequencies != NULL ? ps_rate(h->frequencies[k]) : ps_widen((double)k + 1);
    fastest = fmax(fastest, fabs(rates[k].hi));
  }
  return fastest;
}

static ps_status sum_everywhere(const ps_harmonics *h, ps_wide *rates, const double *x, double *y,
                                size_t count, ps_cursor *cursor, const ps_runtime *runtime) {
  bool periodic = h->frequencies == NULL;
  double fastest = fill_rates(h, rates);
  ps_wide period = periodic ? ps_wide_rise(cursor, h->from, h->to) : ps_widen(1);
  for (size_t j = 0; j < count; j++) {
    PS_TRY(ps_poll(runtime->watch));
    double at = x[j];
    y[j] = at;
    if (isnan(at)) continue;
    if (fabs(at) > PS_MAX_POSITION) return PS_OUT_OF_RANGE;
    ps_wide position = periodic ? ps_wide_divide(ps_wide_rise(cursor, h->from, at), period)
                                : ps_wide_p(cursor, ps_widen(at));
    PS_TRY(cursor->status);
    if (!(PS_TWO_PI * fastest * fabs(position.hi) <= PS_MAX_PHASE)) return PS_OUT_OF_RANGE;
    y[j] = sum_at(h, rates, position, runtime->avx2);
  }
  return PS_OK;
}

ps_status ps_synthesize(const ps_harmonics *harmonics, const double *x, double *y, size_t count,
                        ps_cursor *cursor, const ps_runtime *runtime) {
  ps_wide *rates = PS_NEW(ps_wide, harmonics->terms);
  if (rates == NULL) return PS_NO_MEMORY;
  ps_status status = sum_everywhere(harmonics, rates, x, y, count, cursor, runtime);
  free(rates);
  return status;
}
