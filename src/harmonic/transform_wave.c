// From a knot n to the next, p(n + t) = p(n) + q(t), where q depends only on the gap. The wave is a
// mix of cos q and sin q, whose transforms are Fresnel integrals, found once for each size of gap.
#include <float.h>

#include "base/memory.h"
#include "harmonic/fresnel.h"
#include "harmonic/transform.h"

enum { BATCH = 16384, GAP_SLOTS = 256 };

// The integrals of cos q(t) exp(-i w t) and of sin q(t) exp(-i w t).
typedef struct {
  double gap;
  ps_complex cosine, sine;
} gap_transform;

// The wave is of_cosine cos q + of_sine sin q for t in [from, to].
typedef struct {
  double gap, from, to, of_cosine, of_sine;
} span;

typedef struct {
  size_t count;
  span spans[BATCH];
  ps_wide knots[BATCH];
  double re[BATCH], im[BATCH];
} batch;

// The integral of exp(i (sign q(t) - w t)).
static ps_complex integrate_exponential(const span *s, double sign, double w) {
  double bend = 2 * (s->gap - 1) * sign;
  ps_complex sum = {0, 0};
  if (s->from < 0.5) sum = ps_chirp_integral(sign - w, bend, s->from, fmin(s->to, 0.5));
  if (s->to <= 0.5) return sum;
  ps_complex right = ps_chirp_integral(sign - w, -bend, fmax(s->from, 0.5) - 1, s->to - 1);
  ps_complex at_next_knot = ps_circle_of_product(ps_rate(1), ps_exact_sum(sign * s->gap, -w));
  return ps_plus(sum, ps_times(right, at_next_knot));
}

// cos = (up + down) / 2 and sin = (up - down) / 2i, for up = exp(i q) and down = exp(-i q).
static gap_transform from_exponentials(double gap, ps_complex up, ps_complex down) {
  return (gap_transform){gap, ps_scaled(ps_plus(up, down), 0.5),
                         (ps_complex){(up.im - down.im) / 2, (down.re - up.re) / 2}};
}

static gap_transform transform_span(const span *s, double w) {
  return from_exponentials(s->gap, integrate_exponential(s, 1, w), integrate_exponential(s, -1, w));
}

static ps_complex integrate_batch(batch *b, double w, bool avx2) {
  gap_transform known[GAP_SLOTS] = {{0}};
  ps_circle_of_products(avx2, ps_rate(-w), b->knots, b->count, b->re, b->im);
  ps_complex sum = {0, 0};
  for (size_t j = 0; j < b->count; j++) {
    const span *s = &b->spans[j];
    gap_transform partial, *found = &known[(int)s->gap / 2 % GAP_SLOTS];
    if (s->to - s->from < 1) {
      partial = transform_span(s, w);
      found = &partial;
    } else if (found->gap != s->gap) {
      *found = transform_span(s, w);
    }
    ps_complex mixed =
        ps_plus(ps_scaled(found->cosine, s->of_cosine), ps_scaled(found->sine, s->of_sine));
    sum = ps_plus(sum, ps_times(mixed, (ps_complex){b->re[j], b->im[j]}));
  }
  return sum;
}

static ps_status fill_batch(batch *b, const ps_transform *task, ps_wave wave, int64_t first,
                            ps_cursor *cursor) {
  for (b->count = 0; b->count < BATCH; b->count++) {
    double knot = (double)first + (double)b->count;
    if (knot >= task->to || cursor->status != PS_OK) break;
    ps_gap gap = ps_gap_at(cursor, knot);
    ps_complex start = ps_circle_of_product(ps_rate(1), ps_widen(gap.prime));
    b->knots[b->count] = ps_widen(knot);
    b->spans[b->count] = (span){gap.length, fmax(task->from - knot, 0), fmin(task->to - knot, 1),
                                wave == PS_SINE_WAVE ? start.im : start.re,
                                wave == PS_SINE_WAVE ? start.re : -start.im};
  }
  return cursor->status;
}

static ps_status add_curved_part(batch *b, ps_transform *task, ps_wave wave, ps_cursor *cursor,
                                 const ps_runtime *runtime) {
  for (int64_t first = (int64_t)fmax(task->from, 2); (double)first < task->to; first += BATCH) {
    PS_TRY(fill_batch(b, task, wave, first, cursor));
    for (size_t k = 0; k < task->count; k++) {
      PS_TRY(ps_poll(runtime->watch));
      ps_complex sum = integrate_batch(b, task->frequencies[k], runtime->avx2);
      task->re[k] += sum.re;
      task->im[k] += sum.im;
    }
  }
  return PS_OK;
}

// The integral of exp(i (sign (x + 1) - w x)): its value in the middle, times a sinc.
static ps_complex integrate_straight(double sign, double w, double from, double to) {
  ps_wide slope = ps_exact_sum(sign, -w), rate = ps_wide_multiply(slope, ps_rate(1));
  ps_wide half = ps_exact_sum(to / 2, -from / 2), middle = ps_exact_sum(to / 2, from / 2);
  bool flat = fabs(slope.hi * half.hi) < 1e-8;
  double size = 2 * (flat ? half.hi : ps_circle_of_product(rate, half).im / slope.hi);
  return ps_times(ps_circle_of_product(rate, middle),
                  (ps_complex){size * cos(sign), size * sin(sign)});
}

static ps_status add_straight_part(ps_transform *task, ps_wave wave, const ps_watch *watch) {
  double from = task->from, to = fmin(task->to, 2);
  for (size_t k = 0; k < task->count && from < to; k++) {
    PS_TRY(ps_poll(watch));
    double w = task->frequencies[k];
    gap_transform both = from_exponentials(1, integrate_straight(1, w, from, to),
                                           integrate_straight(-1, w, from, to));
    ps_complex sum = wave == PS_SINE_WAVE ? both.sine : both.cosine;
    task->re[k] += sum.re;
    task->im[k] += sum.im;
  }
  return PS_OK;
}

ps_status ps_transform_wave(ps_transform *task, ps_wave wave, ps_cursor *cursor,
                            const ps_runtime *runtime) {
  task->mass = task->to - task->from;
  task->error = 16 * DBL_EPSILON * (task->mass + 4);
  PS_TRY(add_straight_part(task, wave, runtime->watch));
  batch *b = malloc(sizeof *b);
  if (b == NULL) return PS_NO_MEMORY;
  ps_status status = add_curved_part(b, task, wave, cursor, runtime);
  free(b);
  return status;
}
