// Two passes over the same quadrature nodes. The first sums the coefficients. The second measures
// f - series directly, because Parseval's identity would lose half the digits of a small error.
#include "harmonic/series.h"

#include <float.h>

#include "base/memory.h"
#include "harmonic/cover.h"
#include "harmonic/grid.h"
#include "harmonic/sums.h"

// Gauss's rule takes a panel's polynomial times TURNS_PER_RULE of the top harmonic, or its square.
enum { NODES = 32, TURNS_PER_RULE = 2 };

typedef struct {
  ps_wide u[NODES];
  double weights[NODES], values[NODES];
} nodes;

typedef struct expansion expansion;
struct expansion {
  ps_series *series;
  ps_cursor *cursor;
  const ps_runtime *runtime;
  ps_wide span; // p(to) - p(from)
  double gauss_nodes[NODES], gauss_weights[NODES];
  ps_status (*visit)(expansion *e, const ps_panel *panel, const nodes *n);
  ps_wide *rates;  // 0 .. terms
  double *re, *im; // the mean of f exp(i k theta), later the series as a polynomial in exp(i theta)
  ps_sums *sums;
  ps_grid grid;
  double mean_size;          // roughly the mean of |f|
  double scale, mean_square; // errors are squared in units of `scale`, the largest |f|
};

// Clenshaw's recurrence, at all the nodes together.
static void evaluate_panel(const ps_panel *panel, const double t[NODES], double *values) {
  double last[NODES] = {0}, before[NODES] = {0};
  for (int k = PS_LEGENDRE_TERMS - 1; k >= 0; k--) {
    double rise = (2.0 * k + 1) / (k + 1), fall = (k + 1.0) / (k + 2);
    for (int i = 0; i < NODES; i++) {
      double next = panel->terms[k] + rise * t[i] * last[i] - fall * before[i];
      before[i] = last[i];
      last[i] = next;
    }
  }
  for (int i = 0; i < NODES; i++) values[i] = last[i];
}

static ps_status visit_panel(void *context, const ps_panel *panel) {
  expansion *e = context;
  ps_piece piece = ps_piece_at(e->cursor, panel->from);
  ps_wide rise = ps_wide_rise(e->cursor, e->series->from, panel->from);
  PS_TRY(e->cursor->status);
  ps_wide start = ps_wide_divide(rise, e->span);
  double slope = ps_piece_slope(piece, panel->from), width = panel->to - panel->from;
  double share = width / e->span.hi, steepest = fmax(slope, ps_piece_slope(piece, panel->to));
  int rules = 1 + (int)((double)e->series->terms * steepest * share / TURNS_PER_RULE);
  for (int rule = 0; rule < rules; rule++) {
    PS_TRY(ps_poll(e->runtime->watch));
    nodes n;
    double t[NODES];
    for (int i = 0; i < NODES; i++) {
      double along = (rule + (1 + e->gauss_nodes[i]) / 2) / rules;
      double curve = piece.bend * along * width;
      t[i] = 2 * along - 1;
      n.u[i] = ps_wide_add(start, ps_widen(along * share * (slope + curve)));
      n.weights[i] = e->gauss_weights[i] / (2 * rules) * share * (slope + 2 * curve);
    }
    evaluate_panel(panel, t, n.values);
    PS_TRY(e->visit(e, panel, &n));
  }
  return PS_OK;
}

static ps_status add_to_coefficients(expansion *e, const ps_panel *panel, const nodes *n) {
  double terms[NODES], weight = 0;
  for (int i = 0; i < NODES; i++) {
    terms[i] = n->weights[i] * n->values[i];
    weight += n->weights[i];
  }
  e->scale = fmax(e->scale, panel->size);
  e->mean_size += weight * panel->size;
  e->series->coefficient_error += 2 * weight * panel->error;
  return ps_sums_add(e->sums, n->u, terms, NODES);
}

static ps_status add_to_error(expansion *e, const ps_panel *panel, const nodes *n) {
  double unknown = panel->error / e->scale, sum = 0;
  ps_wide middle = ps_widen((double)(e->grid.modes >> 1));
  double re[NODES], im[NODES];
  ps_circle_of_products(e->runtime->avx2, middle, n->u, NODES, re, im);
  for (int i = 0; i < NODES; i++) {
    ps_complex centred = ps_grid_value(&e->grid, n->u[i], e->runtime->avx2);
    double miss = fabs(n->values[i] - ps_times(centred, (ps_complex){re[i], im[i]}).re);
    e->series->max_error = fmax(e->series->max_error, miss + panel->error);
    sum += n->weights[i] * (miss / e->scale * (miss / e->scale) + unknown * unknown);
  }
  e->mean_square += sum;
  return PS_OK;
}

static ps_status find_coefficients(expansion *e, const ps_integrand *f) {
  ps_series *s = e->series;
  for (size_t k = 0; k <= s->terms; k++) e->rates[k] = ps_widen((double)k);
  double rules = 128 + 2 * fmax(s->to - fmax(s->from, 2), 0) + (double)s->terms / TURNS_PER_RULE;
  ps_sums_task task = {e->rates, s->terms + 1, 0, 1, NODES * rules, .re = e->re, .im = e->im};
  PS_TRY(ps_sums_new(&e->sums, &task, e->runtime));
  e->visit = add_to_coefficients;
  PS_TRY(ps_cover(f, s->from, s->to, true, visit_panel, e, e->runtime->watch));
  PS_TRY(ps_sums_finish(e->sums));
  s->a0 = e->re[0];
  for (size_t k = 1; k <= s->terms; k++) {
    s->a[k - 1] = 2 * e->re[k];
    s->b[k - 1] = 2 * e->im[k];
  }
  s->coefficient_error += (1e-12 + DBL_EPSILON * rules) * e->mean_size; // from summing
  return PS_OK;
}

static ps_status measure_error(expansion *e, const ps_integrand *f) {
  ps_series *s = e->series;
  if (e->scale == 0) return PS_OK;
  for (size_t k = 1; k <= s->terms; k++) {
    e->re[k] = s->a[k - 1];
    e->im[k] = -s->b[k - 1];
  }
  PS_TRY(ps_grid_open(&e->grid, s->terms + 1, e->runtime));
  PS_TRY(ps_grid_load(&e->grid, e->re, e->im, e->runtime));
  e->visit = add_to_error;
  PS_TRY(ps_cover(f, s->from, s->to, true, visit_panel, e, e->runtime->watch));
  double rounding = 64 * DBL_EPSILON * e->mean_size;
  s->error = e->scale * sqrt(e->mean_square) + rounding;
  s->max_error += rounding;
  return PS_OK;
}

ps_status ps_expand_in_series(ps_series *series, const ps_integrand *f, ps_cursor *cursor,
                              const ps_runtime *runtime) {
  series->error = series->max_error = series->coefficient_error = 0;
  expansion e = {.series = series, .cursor = cursor, .runtime = runtime};
  e.span = ps_wide_rise(cursor, series->from, series->to);
  PS_TRY(cursor->status);
  ps_gauss_rule(NODES, e.gauss_nodes, e.gauss_weights);
  e.rates = PS_NEW(ps_wide, series->terms + 1);
  e.re = PS_NEW(double, series->terms + 1);
  e.im = PS_NEW(double, series->terms + 1);
  bool allocated = e.rates != NULL && e.re != NULL && e.im != NULL;
  ps_status status = allocated ? find_coefficients(&e, f) : PS_NO_MEMORY;
  ps_sums_free(e.sums);
  if (status == PS_OK) status = measure_error(&e, f);
  ps_grid_close(&e.grid);
  free(e.rates);
  free(e.re);
  free(e.im);
  return status;
}
