// The step is r / (p' + eps), where eps (eps + p') = N |r| and N makes the first eps equal eps0.
// The slope swings between 1 and twice a gap, so the plain iteration can cycle or crawl. Every
// iterate therefore narrows a bracket, and after a step that does not pay the process starts
// again from a safer point.
#include "spline/newton.h"

#include <float.h>

#include "primes/count.h"

enum { MOST_ITERATIONS = 300, SIDE_BY_SIDE = 128 };

typedef struct {
  double x, residual; // the residual is infinite until that side has been sampled
} sample;

typedef struct {
  ps_inversion now;
  double y, mean_slope, N;
  double goal; // the residual that the last step had to reach
  sample ends[2];
} process;

// This makes the first denominator about the mean slope, unless the residual is small already.
static double default_N(const process *s, double size) {
  return s->mean_slope * s->mean_slope / (size + 4 * s->mean_slope);
}

static bool is_inside(const process *s, double x) {
  return (x > s->ends[0].x) & (x < s->ends[1].x);
}

// Over many gaps the mean slope is a good guide; among a few, bisection is better. A bracket that
// is still open needs a step bold enough to close it.
static double safer_point(const process *s, double x, double r) {
  double step = fabs(r) / s->mean_slope, least = 0.25 + 4 * DBL_EPSILON * x;
  if (step < least) step = least;
  double next = x - copysign(step, r), half = (s->ends[1].x - s->ends[0].x) / 2;
  bool guided = isinf(s->ends[r < 0].residual) || (half > 2 && step < half);
  return guided && is_inside(s, next) ? next : s->ends[0].x + half;
}

// Returns whether there is anything to iterate.
static bool begin(process *s, const ps_inversion_options *options, double y) {
  s->now = (ps_inversion){y - 1, isnan(y) ? y : 0, 0, !isnan(y)};
  if (!isfinite(y) || y <= 2.5) return false;
  double x = options->guess != NULL ? options->guess(y) : options->start;
  if (isnan(x)) x = ps_estimate_count(y);
  *s = (process){.now = {x < 1.5     ? 1.5
                         : x < y - 1 ? x
                                     : y - 1,
                         INFINITY, 0, false},
                 .y = y,
                 .goal = INFINITY,
                 .mean_slope = log(y),
                 .ends = {{1, -INFINITY}, {y, INFINITY}}};
  return true;
}

PS_INLINE ps_point evaluate(const ps_spline *spline, ps_cursor *cursor, double x) {
  if (!spline->cubic && x < spline->last.index) return ps_parabola(ps_gap_at(cursor, x), x);
  return ps_spline_envelope(spline, cursor, x);
}

// Takes one step, given the residual and the slope at x. Returns whether another is due.
PS_INLINE bool advance(process *s, double eps0, double r, double slope) {
  double x = s->now.x, size = fabs(r);
  s->now.residual = size;
  s->now.converged = size <= slope * x * DBL_EPSILON && (r == 0 || x - r / slope == x);
  if (s->now.converged || isnan(r) || s->now.iterations == MOST_ITERATIONS) return false;
  s->ends[r > 0] = (sample){x, r};
  if (s->now.iterations == 0) s->N = eps0 > 0 ? eps0 * (eps0 + slope) / size : default_N(s, size);
  double next = x - 2 * r / (slope + sqrt(slope * slope + 4 * s->N * size)); // has no cancellation
  bool paid = size <= s->goal;
  s->goal = 0.75 * size;
  if (!is_inside(s, next) | !paid) {
    s->goal = INFINITY;
    next = safer_point(s, x, r);
    s->N = default_N(s, size);
    if (!is_inside(s, next)) { // no double lies between the ends
      sample best = s->ends[s->ends[1].residual < -s->ends[0].residual];
      s->now = (ps_inversion){best.x, fabs(best.residual), s->now.iterations, true};
      return false;
    }
  }
  s->now.x = next;
  s->now.iterations++;
  return true;
}

ps_inversion ps_invert(const ps_spline *spline, ps_cursor *cursor,
                       const ps_inversion_options *options, double y) {
  process s;
  for (bool due = begin(&s, options, y); due;) {
    ps_point at = evaluate(spline, cursor, s.now.x);
    due = advance(&s, options->eps0, (at.whole - y) + at.part, at.slope);
  }
  return s.now;
}

// One process mostly waits for memory, roots and quotients, so many take their steps in turn.
static void invert_side_by_side(const ps_spline *spline, ps_cursor *cursor,
                                const ps_inversion_options *options, const double *in, double *out,
                                size_t n) {
  process all[SIDE_BY_SIDE], *due[SIDE_BY_SIDE];
  double residuals[SIDE_BY_SIDE], slopes[SIDE_BY_SIDE];
  size_t count = 0;
  for (size_t i = 0; i < n; i++) {
    if (begin(&all[i], options, in[i])) due[count++] = &all[i];
    ps_table_prefetch(&cursor->table, all[i].now.x);
  }
  for (size_t left; count > 0; count = left) {
    for (size_t k = 0; k < count; k++) {
      ps_point at = evaluate(spline, cursor, due[k]->now.x);
      residuals[k] = (at.whole - due[k]->y) + at.part, slopes[k] = at.slope;
    }
    left = 0;
    for (size_t k = 0; k < count; k++) {
      process *s = due[left] = due[k];
      left += advance(s, options->eps0, residuals[k], slopes[k]);
      ps_table_prefetch(&cursor->table, s->now.x);
    }
  }
  for (size_t i = 0; i < n; i++) out[i] = all[i].now.converged ? all[i].now.x : NAN;
}

ps_status ps_invert_all(const ps_spline *spline, ps_cursor *cursor,
                        const ps_inversion_options *options, const double *in, double *out,
                        size_t n) {
  for (size_t done = 0, count; done < n; done += count) {
    // Far processes would take each other's windows away, so each of those ends a group.
    for (count = 1; count < SIDE_BY_SIDE && done + count < n; count++)
      if (in[done + count - 1] > PS_TABLE_LIMIT) break;
    invert_side_by_side(spline, cursor, options, in + done, out + done, count);
    PS_TRY(cursor->status);
    PS_TRY(ps_poll(cursor->watch));
  }
  return PS_OK;
}
