#include "arrays/histogram.h"

#include <math.h>

bool ps_even_edges(double least, double greatest, size_t bins, double *edges) {
  if (least > greatest) least = 0, greatest = 1;
  if (least == greatest) least -= 0.5, greatest += 0.5;
  double scale = isfinite(greatest - least) ? 1 : 0.5;
  double step = (scale * greatest - scale * least) / (double)bins;
  edges[0] = least;
  for (size_t k = 1; k <= bins; k++) {
    edges[k] = k < bins ? ((double)k * step + scale * least) / scale : greatest;
    if (!(edges[k] > edges[k - 1])) return false;
  }
  return true;
}

// The last bin whose lower edge is at most x.
static size_t search(const double *edges, size_t bins, double x) {
  size_t first = 0;
  for (; bins > 1; bins -= bins / 2) first += edges[first + bins / 2] <= x ? bins / 2 : 0;
  return first;
}

ps_status ps_count_into_bins(const double *x, size_t n, const double *edges, size_t bins,
                             double *counts, const ps_watch *watch) {
  double lo = edges[0], hi = edges[bins], density = (double)bins / (hi - lo);
  for (size_t i = 0; i < n; i++) {
    if (i % PS_POLLED_ITEMS == PS_POLLED_ITEMS - 1) PS_TRY(ps_poll(watch));
    if (!(x[i] >= lo && x[i] <= hi)) continue;
    double guess = (x[i] - lo) * density; // nearly always right if the edges are even
    size_t bin = guess < (double)bins ? (size_t)(int64_t)guess : bins - 1;
    if (!(edges[bin] <= x[i] && x[i] < edges[bin + 1])) bin = search(edges, bins, x[i]);
    counts[bin]++;
  }
  return PS_OK;
}
