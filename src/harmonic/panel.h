// A polynomial that stands for a user's function on one interval.
#ifndef PS_HARMONIC_PANEL_H
#define PS_HARMONIC_PANEL_H

#include "harmonic/function.h"
#include "harmonic/legendre.h"

// Intervals of fewer doubles than this cannot be sampled from the inside.
enum { PS_NARROWEST_PANEL = 4 };

typedef struct {
  double from, to;
  double terms[PS_LEGENDRE_TERMS]; // of the Legendre polynomials, stretched over the interval
  double error;                    // a generous estimate of the mean of |f - polynomial|
  double size;                     // the largest |f| seen
} ps_panel;

typedef struct {
  const ps_integrand *f;
  double gauss_nodes[PS_LEGENDRE_TERMS];
  double projection[PS_LEGENDRE_TERMS][PS_LEGENDRE_TERMS]; // [node][term]
} ps_panel_fitter;

void ps_panel_fitter_init(ps_panel_fitter *fitter, const ps_integrand *f);
ps_status ps_panel_fit(const ps_panel_fitter *fitter, double from, double to, ps_panel *panel);

// The widest gap between neighbouring doubles of [from, to].
double ps_spacing(double from, double to);

#endif
