#include "harmonic/panel.h"

#include "harmonic/phase.h"

enum { TERMS = PS_LEGENDRE_TERMS, TAIL = 4 };

typedef struct {
  int count;
  double x[TERMS], y[TERMS];
} samples;

void ps_panel_fitter_init(ps_panel_fitter *fitter, const ps_integrand *f) {
  double weights[TERMS];
  fitter->f = f;
  ps_gauss_rule(TERMS, fitter->gauss_nodes, weights);
  for (int i = 0; i < TERMS; i++) {
    ps_legendre_values(fitter->gauss_nodes[i], TERMS, fitter->projection[i]);
    for (int k = 0; k < TERMS; k++) fitter->projection[i][k] *= (k + 0.5) * weights[i];
  }
}

double ps_spacing(double from, double to) {
  double largest = fmax(fabs(from), fabs(to));
  return largest - nextafter(largest, 0);
}

// Chebyshev's extrema reach the ends, so no jump can hide between the last node and the edge. They
// stop just short, where f may be singular or already on another branch. An interval with few
// doubles gets few nodes, which keeps them distinct.
static void choose_nodes(double from, double to, samples *s) {
  double spacing = ps_spacing(from, to), doubles = (to - from) / spacing;
  if (doubles < PS_NARROWEST_PANEL) {
    *s = (samples){2, {from, to}, {0}};
    return;
  }
  s->count = 1 + (int)fmin(sqrt(2 * (doubles - 2)), TERMS - 1);
  double first = from + spacing, last = to - spacing;
  for (int j = 0; 2 * j < s->count; j++) {
    double inset = (last - first) * (1 - ps_circle(0.5 * j / (s->count - 1)).re) / 2;
    s->x[j] = first + inset;
    s->x[s->count - 1 - j] = last - inset;
  }
}

// The polynomial through the samples, less y[0], at the Gauss nodes. Far from 0, rounding moves
// the samples by a good part of the interval, so the barycentric formula takes them where they are.
static void resample(const samples *s, const ps_panel *panel, const double *nodes, double *values) {
  double t[TERMS], above[TERMS] = {0}, below[TERMS] = {0};
  for (int j = 0; j < s->count; j++)
    t[j] = 2 * ((s->x[j] - panel->from) / (panel->to - panel->from)) - 1;
  for (int j = 0; j < s->count; j++) {
    double product = 1, y = s->y[j] - s->y[0];
    for (int k = 0; k < s->count; k++) product *= k == j ? 1 : t[j] - t[k];
    for (int i = 0; i < TERMS; i++) {
      double share = 1 / (product * (nodes[i] - t[j] + 1e-40)); // finite if they coincide
      above[i] += share * y;
      below[i] += share;
    }
  }
  for (int i = 0; i < TERMS; i++) values[i] = above[i] / below[i];
}

ps_status ps_panel_fit(const ps_panel_fitter *fitter, double from, double to, ps_panel *panel) {
  samples s;
  choose_nodes(from, to, &s);
  PS_TRY(fitter->f->evaluate(fitter->f->context, s.x, s.y, (size_t)s.count));
  ps_panel fitted = {from, to, .terms = {s.y[0]}};
  double values[TERMS];
  resample(&s, &fitted, fitter->gauss_nodes, values);
  for (int i = 0; i < TERMS; i++)
    for (int k = 0; k < TERMS; k++) fitted.terms[k] += fitter->projection[i][k] * values[i];
  for (int j = 0; j < s.count; j++) fitted.size = fmax(fitted.size, fabs(s.y[j]));
  for (int k = s.count - 1; k >= s.count - TAIL && 2 * k >= s.count - 1; k--)
    fitted.error += fabs(fitted.terms[k]);
  *panel = fitted;
  return PS_OK;
}
