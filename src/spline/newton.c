// The step is r / (p' + eps), where eps (eps + p') = N |r| and N makes the first eps equal eps0.
// The slope swings between 1 and twice a gap, so the plain iteration can cycle or crawl. Every
// iterate therefore narrows a bracket, and a step that does not pay is replaced by a secant's.
#include "spline/newton.h"

#include <float.h>

#include "primes/count.h"

enum { MOST_ITERATIONS = 400 };

typedef struct {
  double x, residual;
} sample;

ps_newton_inverse ps_invert_by_newton(const ps_spline *spline, ps_cursor *cursor, double y,
                                      double start, double eps0) {
  if (!isfinite(y) || y <= 2.5) return (ps_newton_inverse){y - 1, isnan(y) ? y : 0, 0, !isnan(y)};
  double mean_slope = log(y) + 1;
  if (isnan(start)) start = ps_estimate_count(y);
  if (eps0 == 0) eps0 = mean_slope;
  sample ends[2] = {{1.5, 2.5 - y}, {y, INFINITY}};
  double x = fmin(fmax(start, 1.5), y), N = 0, previous = INFINITY;
  for (int k = 0;; k++) {
    ps_point at = ps_spline_envelope(spline, cursor, x);
    double r = (at.whole - y) + at.part, size = fabs(r);
    if (k == 0) N = eps0 * (eps0 + at.slope) / size;
    double next = x - 2 * r / (at.slope + sqrt(at.slope * at.slope + 4 * N * size));
    bool done = size <= at.slope * x * (DBL_EPSILON / 2);
    if (done || isnan(r) || k == MOST_ITERATIONS) return (ps_newton_inverse){x, size, k, done};
    ends[r > 0] = (sample){x, r};
    if (!(next > ends[0].x && next < ends[1].x) || size > previous / 2)
      next = (ends[0].x + ends[1].x) / 2;
    previous = size;
    x = next;
  }
}
