// Covers an interval with panels, halving them until each matches f as closely as f's own rounding
// allows. A jump, kink or singularity ends up in a panel too narrow to matter.
#ifndef PS_HARMONIC_COVER_H
#define PS_HARMONIC_COVER_H

#include "base/watch.h"
#include "harmonic/panel.h"

enum { PS_MAX_HALVINGS = 1 << 21 };

typedef ps_status (*ps_panel_sink)(void *context, const ps_panel *panel);

// Hands over the panels from left to right. With `at_joints`, none spans a joint of the spline.
// PS_OUT_OF_RANGE means that f needs more than PS_MAX_HALVINGS.
ps_status ps_cover(const ps_integrand *f, double from, double to, bool at_joints,
                   ps_panel_sink sink, void *context, const ps_watch *watch);

#endif
