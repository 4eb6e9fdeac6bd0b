#include "harmonic/peaks.h"

#include "base/memory.h"
#include "harmonic/grid.h"

// Between bins a sinusoid rises by at most pi^2 / 4, under the rectangular window.
#define MOST_GAIN 4

typedef struct {
  const ps_spectrum *spectrum;
  const ps_runtime *runtime;
  ps_grid grid;
  ps_peak *heap; // the best so far, the lowest of them first
  size_t count, wanted;
} search;

static double power_at(const search *s, size_t bin, double offset) {
  ps_wide t = ps_wide_divide(ps_exact_sum((double)bin, offset), ps_widen((double)s->grid.modes));
  ps_complex value = ps_grid_value(&s->grid, t, s->runtime->avx2);
  return value.re * value.re + value.im * value.im;
}

// Golden-section search, which keeps the best point between two worse ones.
static ps_peak true_maximum(const search *s, size_t bin) {
  double on_bin = power_at(s, bin, 0), best = on_bin, left = -1, at = 0, right = 1;
  while (right - left > 1e-7) {
    double far_end = right - at > at - left ? right : left;
    double trial = at + 0.381966 * (far_end - at), power = power_at(s, bin, trial);
    if (power > best) {
      *(trial > at ? &left : &right) = at;
      at = trial;
      best = power;
    } else {
      *(trial > at ? &right : &left) = trial;
    }
  }
  // In the spectrum's own units, which its owner may have changed.
  const double *frequency = s->spectrum->frequency + bin;
  return (ps_peak){frequency[0] + at * (frequency[1] - frequency[0]),
                   s->spectrum->power[bin] * (on_bin > 0 ? best / on_bin : 1)};
}

static ps_peak top_of_parabola(const double *x, const double *y) {
  double before = x[0] - x[-1], after = x[1] - x[0];
  double rise = (y[0] - y[-1]) / before, fall = (y[0] - y[1]) / after;
  double slope = (rise * after - fall * before) / (before + after);
  double offset = slope / (rise + fall) * (before + after) / 2;
  if (!isfinite(offset)) return (ps_peak){x[0], y[0]};
  return (ps_peak){x[0] + offset, y[0] + slope * offset / 2};
}

static bool is_lower(ps_peak a, ps_peak b) {
  return a.power < b.power || (a.power == b.power && a.frequency > b.frequency);
}

static void replace_lowest(search *s, ps_peak peak) {
  size_t at = 0;
  for (size_t child = 1; child < s->count; at = child, child = 2 * at + 1) {
    if (child + 1 < s->count && is_lower(s->heap[child + 1], s->heap[child])) child++;
    if (!is_lower(s->heap[child], peak)) break;
    s->heap[at] = s->heap[child];
  }
  s->heap[at] = peak;
}

static void offer(search *s, ps_peak peak) {
  if (s->count == s->wanted) {
    if (is_lower(s->heap[0], peak)) replace_lowest(s, peak);
    return;
  }
  size_t at = s->count++;
  for (; at > 0 && is_lower(peak, s->heap[(at - 1) / 2]); at = (at - 1) / 2)
    s->heap[at] = s->heap[(at - 1) / 2];
  s->heap[at] = peak;
}

// The bins first .. last are equal, and higher than those on either side.
static void consider(search *s, size_t first, size_t last) {
  const double *frequency = s->spectrum->frequency, *power = s->spectrum->power;
  if (last > first + 1)
    offer(s, (ps_peak){(frequency[first] + frequency[last]) / 2, power[first]});
  else if (s->spectrum->samples == NULL)
    offer(s, top_of_parabola(frequency + first, power + first));
  else if (s->count < s->wanted || MOST_GAIN * power[first] > s->heap[0].power)
    offer(s, true_maximum(s, first));
}

static ps_status scan(search *s) {
  const double *power = s->spectrum->power;
  size_t top = 0; // where the last rise ended, or 0 after a fall
  for (size_t k = 1; k < s->spectrum->bins; k++) {
    if (k % 4096 == 0) PS_TRY(ps_poll(s->runtime->watch));
    if (power[k] == power[k - 1]) continue;
    if (power[k] < power[k - 1] && top > 0) consider(s, top, k - 1);
    top = power[k] > power[k - 1] ? k : 0;
  }
  return PS_OK;
}

static ps_status sort_heap(search *s) {
  while (s->count > 1) {
    PS_TRY(ps_poll(s->runtime->watch));
    ps_peak lowest = s->heap[0];
    s->count--;
    replace_lowest(s, s->heap[s->count]);
    s->heap[s->count] = lowest;
  }
  return PS_OK;
}

static ps_status tabulate_transform(search *s) {
  const ps_spectrum *spectrum = s->spectrum;
  PS_TRY(ps_grid_open(&s->grid, spectrum->length, s->runtime));
  double *windowed = PS_NEW(double, spectrum->length);
  if (windowed == NULL) return PS_NO_MEMORY;
  ps_status status =
      ps_window_weights(spectrum->window, 0, windowed, spectrum->length, s->runtime->watch);
  for (size_t j = 0; j < spectrum->length; j++) windowed[j] *= spectrum->samples[j];
  if (status == PS_OK) status = ps_grid_load(&s->grid, windowed, NULL, s->runtime);
  free(windowed);
  return status;
}

ps_status ps_find_peaks(const ps_spectrum *spectrum, ps_peak *peaks, size_t *count,
                        const ps_runtime *runtime) {
  if (*count == 0) return PS_OK;
  search s = {.spectrum = spectrum, .runtime = runtime, .heap = peaks, .wanted = *count};
  ps_status status = spectrum->samples != NULL ? tabulate_transform(&s) : PS_OK;
  if (status == PS_OK) status = scan(&s);
  ps_grid_close(&s.grid);
  *count = s.count;
  return status == PS_OK ? sort_heap(&s) : status;
}
