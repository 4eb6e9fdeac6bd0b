// Whether residuals are zero as far as rounding can tell. No fixed threshold is involved: each
// equation is held against its own rounding error and its own behaviour nearby.
#ifndef PS_SOLVE_ACCEPT_VANISHING_H
#define PS_SOLVE_ACCEPT_VANISHING_H

#include "solve/newton/system.h"

typedef struct {
  ps_system *system;
  const double *lo, *hi; // the caller sets these; a callback is probed only between them
  // If set, a residual up to this counts as zero, and so does any within a callback's noise.
  const double *allowance;
  uint64_t random;

  // ps_vanishes leaves these, for each equation.
  double *f;
  bool *vanishes;
  double *noise; // its rounding error, or its change over a few ulps

  double rise_distance; // in units, at which ps_rises_around saw the last one rise; or 0
  bool has_constant;    // ps_rises_around has let an equation pass that is 0 all over the box

  double *direction, *probe_x, *ahead, *behind, *bend, *tilt, *roughness;
  unsigned char *sides;
} ps_vanishing;

ps_status ps_vanishing_init(ps_vanishing *test, ps_system *system);
void ps_vanishing_free(ps_vanishing *test); // safe when zeroed, and after a failed init

// A cheap first look: is every residual small against its change over a few hundredths of a unit?
ps_status ps_is_promising(ps_vanishing *test, const double *x, bool *promising);

// Does every equation vanish within a few rounding errors of x?
ps_status ps_vanishes(ps_vanishing *test, const double *x, bool *all);

// After ps_vanishes: does each residual also rise clear of its noise on both sides of x? One that
// has only faded away, as exp(-x) does, or that jumps across zero, does not. x `is_plain` if it has
// few digits.
ps_status ps_rises_around(ps_vanishing *test, const double *x, bool is_plain, bool *all);

// After ps_vanishes, which stops at the first noise that explains a residual, and so may understate
// it.
ps_status ps_raise_noise_to_roughness(ps_vanishing *test, const double *x);

// For rise.c.

// In units: the two furthest distances at which a root's residuals are expected to have risen.
#define PS_NEAR_PROBE 2e-3
#define PS_FAR_PROBE 3e-2

void ps_draw_direction(ps_vanishing *test, const double *x, double relative, double absolute);
ps_status ps_probe_both_sides(ps_vanishing *test, const double *x); // fills `ahead` and `behind`
ps_status ps_measure_staircases(ps_vanishing *test, const double *x, int first, bool all);

#endif
