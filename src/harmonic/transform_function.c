// Filon's idea: approximate f alone, and integrate each polynomial against exp(-i w x) exactly.
#include <float.h>

#include "base/memory.h"
#include "harmonic/cover.h"
#include "harmonic/transform.h"

enum { BATCH = 512, TERMS = PS_LEGENDRE_TERMS };

typedef struct {
  ps_transform *task;
  const ps_runtime *runtime;
  size_t count;
  ps_panel panels[BATCH];
  ps_wide middles[BATCH];
} batch;

static double half_width(const ps_panel *panel) { return (panel->to - panel->from) / 2; }

static int by_width(const void *first, const void *second) {
  const ps_panel *a = first, *b = second;
  if (half_width(a) != half_width(b)) return half_width(a) < half_width(b) ? -1 : 1;
  return (a->from > b->from) - (a->from < b->from);
}

// The integrals of the P_k about the middle of a panel: real for even k, imaginary for odd.
static void fill_moments(double w, double half, double moments[TERMS]) {
  ps_spherical_bessel(fabs(w) * half, moments);
  double sign = w < 0 ? -1 : 1, powers_of_minus_i[] = {1, -sign, -1, sign};
  for (int k = 0; k < TERMS; k++) moments[k] *= 2 * half * powers_of_minus_i[k % 4];
}

static ps_complex integrate_batch(const batch *b, double w) {
  double re[BATCH], im[BATCH], moments[TERMS];
  ps_circle_of_products(b->runtime->avx2, ps_rate(-w), b->middles, b->count, re, im);
  ps_complex sum = {0, 0};
  for (size_t j = 0; j < b->count; j++) {
    const ps_panel *panel = &b->panels[j];
    if (j == 0 || half_width(panel) != half_width(panel - 1))
      fill_moments(w, half_width(panel), moments);
    ps_complex centred = {0, 0};
    for (int k = 0; k < TERMS; k += 2) {
      centred.re += panel->terms[k] * moments[k];
      centred.im += panel->terms[k + 1] * moments[k + 1];
    }
    sum = ps_plus(sum, ps_times(centred, (ps_complex){re[j], im[j]}));
  }
  return sum;
}

static ps_status flush(batch *b) {
  qsort(b->panels, b->count, sizeof *b->panels, by_width); // equal widths share their moments
  for (size_t j = 0; j < b->count; j++)
    b->middles[j] = ps_exact_sum(b->panels[j].from, half_width(&b->panels[j]));
  for (size_t k = 0; k < b->task->count; k++) {
    PS_TRY(ps_poll(b->runtime->watch));
    ps_complex sum = integrate_batch(b, b->task->frequencies[k]);
    b->task->re[k] += sum.re;
    b->task->im[k] += sum.im;
  }
  b->count = 0;
  return PS_OK;
}

static ps_status add_panel(void *context, const ps_panel *panel) {
  batch *b = context;
  double width = panel->to - panel->from;
  b->task->error += width * (panel->error + 8 * DBL_EPSILON * panel->size);
  b->task->mass += width * panel->size;
  b->panels[b->count++] = *panel;
  return b->count == BATCH ? flush(b) : PS_OK;
}

ps_status ps_transform_function(ps_transform *task, const ps_integrand *f,
                                const ps_runtime *runtime) {
  batch *b = PS_NEW(batch, 1);
  if (b == NULL) return PS_NO_MEMORY;
  b->task = task;
  b->runtime = runtime;
  ps_status status = ps_cover(f, task->from, task->to, false, add_panel, b, runtime->watch);
  if (status == PS_OK) status = flush(b);
  free(b);
  return status;
}
