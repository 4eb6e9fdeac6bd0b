#include "harmonic/peaks.h"

#include <math.h>

#include "base/memory.h"

ps_status ps_push_peak(ps_peak_queue *queue, ps_peak peak) {
  PS_TRY(PS_RESERVE(queue->items, queue->capacity, queue->count + 1));
  ps_peak *heap = queue->items;
  size_t at = queue->count++;
  for (; at > 0 && ps_is_lower_peak(heap[(at - 1) / 2], peak); at = (at - 1) / 2)
    heap[at] = heap[(at - 1) / 2];
  heap[at] = peak;
  return PS_OK;
}

ps_peak ps_pop_peak(ps_peak_queue *queue) {
  ps_peak *heap = queue->items, highest = heap[0], last = heap[--queue->count];
  size_t at = 0;
  for (size_t child = 1; child < queue->count; at = child, child = 2 * at + 1) {
    if (child + 1 < queue->count && ps_is_lower_peak(heap[child], heap[child + 1])) child++;
    if (!ps_is_lower_peak(last, heap[child])) break;
    heap[at] = heap[child];
  }
  heap[at] = last;
  return highest;
}

static ps_peak top_of_parabola(const double *x, const double *y) {
  double before = x[0] - x[-1], after = x[1] - x[0];
  double rise = (y[0] - y[-1]) / before, fall = (y[0] - y[1]) / after;
  double slope = (rise * after - fall * before) / (before + after);
  double offset = slope / (rise + fall) * (before + after) / 2;
  if (!isfinite(offset)) return (ps_peak){x[0], y[0]};
  return (ps_peak){x[0] + offset, y[0] + slope * offset / 2};
}

// The bins first .. last are equal, and higher than those on either side.
static ps_peak top_of(const double *frequency, const double *power, size_t first, size_t last) {
  if (last > first + 1) return (ps_peak){(frequency[first] + frequency[last]) / 2, power[first]};
  return top_of_parabola(frequency + first, power + first);
}

ps_status ps_find_peaks(const double *frequency, const double *power, size_t bins, ps_peak *peaks,
                        size_t *count, const ps_watch *watch) {
  ps_peak_queue queue = {0};
  ps_status status = PS_OK;
  size_t top = 0; // where the last rise ended, or 0 after a fall
  for (size_t k = 1; k < bins && status == PS_OK; k++) {
    if (power[k] < power[k - 1] && top > 0)
      status = ps_push_peak(&queue, top_of(frequency, power, top, k - 1));
    if (power[k] != power[k - 1]) top = power[k] > power[k - 1] ? k : 0;
    if (k % 4096 == 0 && status == PS_OK) status = ps_poll(watch);
  }
  *count = ps_smaller(*count, queue.count);
  for (size_t i = 0; i < *count && status == PS_OK; i++) {
    peaks[i] = ps_pop_peak(&queue);
    status = ps_poll(watch);
  }
  free(queue.items);
  return status;
}
