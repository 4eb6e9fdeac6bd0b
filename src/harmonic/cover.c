// Panels end on multiples of powers of two. Their widths are then exact and few, and breaks of f at
// round numbers, such as the spline's joints, fall on their edges.
#include "harmonic/cover.h"

#include <math.h>

enum { FIRST_PANELS = 128, MAX_DEPTH = 256, FULL_DEGREE_DOUBLES = 512 };

#define ROUNDING 4e-14   // of a panel's size: what fitting alone leaves in its error
#define NEGLIGIBLE 1e-15 // of the integral of |f|: what a panel may lose whatever its shape
#define PROBE_SHARE 1e-4 // of a panel's width

typedef struct {
  ps_panel_fitter fitter;
  double negligible;
  size_t halvings;
  double last_value; // at the right end of the last panel; NaN before the first
  ps_panel_sink sink;
  void *context;
  const ps_watch *watch;
} coverage;

static double power_of_two_within(double x) { return x > 0 ? ldexp(1, ilogb(x)) : 0; }

static double next_multiple(double x, double step) {
  double excess = fmod(x, step);
  return excess < 0 ? x - excess : x - excess + step;
}

static double round_point_inside(double from, double to) {
  double step = power_of_two_within(to - from), point = next_multiple(from, step);
  return point < to ? point : next_multiple(from, step / 2);
}

// A rough integral of |f|, from points in step with no period.
static ps_status estimate_mass(const ps_integrand *f, double from, double to, double *mass) {
  double x[FIRST_PANELS], y[FIRST_PANELS];
  for (int j = 0; j < FIRST_PANELS; j++)
    x[j] = from + (to - from) * fmod((j + 1) * 0.6180339887498949, 1);
  size_t count = to - from > 1024 * ps_spacing(from, to) ? FIRST_PANELS : 0; // else some hit an end
  PS_TRY(f->evaluate(f->context, x, y, count));
  *mass = 0;
  for (size_t j = 0; j < count; j++) *mass += fabs(y[j]) * (to - from) / FIRST_PANELS;
  return PS_OK;
}

// If two tiny parts of a panel fit no better than the whole, its error is noise in f, and halving
// would not help. A jump can spoil only one of them.
static ps_status is_noise(const coverage *c, const ps_panel *panel, bool *noise) {
  static const double places[] = {0.1909830056, 0.6180339887};
  double width = panel->to - panel->from, spacing = ps_spacing(panel->from, panel->to);
  double part = fmin(fmax(width * PROBE_SHARE, FULL_DEGREE_DOUBLES * spacing), width / 4);
  *noise = part >= PS_NARROWEST_PANEL * spacing;
  for (int i = 0; i < 2 && *noise; i++) {
    ps_panel probe;
    double from = panel->from + places[i] * width;
    PS_TRY(ps_panel_fit(&c->fitter, from, from + part, &probe));
    *noise = panel->error <= 4 * probe.error;
  }
  return PS_OK;
}

static ps_status is_final(const coverage *c, const ps_panel *panel, bool *final) {
  double width = panel->to - panel->from;
  *final = panel->error <= ROUNDING * panel->size || panel->error * width <= c->negligible ||
           width < 2 * PS_NARROWEST_PANEL * ps_spacing(panel->from, panel->to);
  return *final ? PS_OK : is_noise(c, panel, final);
}

// No sample falls within a spacing of the seam between two panels, so a jump there may be
// misplaced.
static ps_status hand_over(coverage *c, ps_panel *panel) {
  double left = 0, right = 0;
  for (int k = 0; k < PS_LEGENDRE_TERMS; k++) {
    left += k % 2 == 0 ? panel->terms[k] : -panel->terms[k];
    right += panel->terms[k];
  }
  double jump = isnan(c->last_value) ? 0 : fabs(left - c->last_value);
  panel->error += jump * (ps_spacing(panel->from, panel->to) / (panel->to - panel->from));
  c->last_value = right;
  return c->sink(c->context, panel);
}

static ps_status refine(coverage *c, double from, double to) {
  double ends[MAX_DEPTH] = {to};
  for (int depth = 0; depth >= 0;) {
    PS_TRY(ps_poll(c->watch));
    ps_panel panel;
    PS_TRY(ps_panel_fit(&c->fitter, from, ends[depth], &panel));
    bool final = true;
    if (depth + 1 < MAX_DEPTH) PS_TRY(is_final(c, &panel, &final));
    if (final) {
      PS_TRY(hand_over(c, &panel));
      from = ends[depth--];
    } else {
      if (++c->halvings > PS_MAX_HALVINGS) return PS_OUT_OF_RANGE;
      ends[++depth] = round_point_inside(from, panel.to);
    }
  }
  return PS_OK;
}

ps_status ps_cover(const ps_integrand *f, double from, double to, bool at_joints,
                   ps_panel_sink sink, void *context, const ps_watch *watch) {
  coverage c = {.last_value = NAN, .sink = sink, .context = context, .watch = watch};
  ps_panel_fitter_init(&c.fitter, f);
  double mass;
  PS_TRY(estimate_mass(f, from, to, &mass));
  c.negligible = NEGLIGIBLE * mass;
  double step = fmax(power_of_two_within((to - from) / FIRST_PANELS),
                     FULL_DEGREE_DOUBLES * ps_spacing(from, to));
  while (from < to) {
    double end = fmin(next_multiple(from, step), to);
    if (at_joints) end = fmin(end, from < 2 ? 2 : next_multiple(from, 0.5));
    PS_TRY(refine(&c, from, end));
    from = end;
  }
  return PS_OK;
}
