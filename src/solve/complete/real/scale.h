// What the width of a real side is measured against.
#ifndef PS_SOLVE_COMPLETE_REAL_SCALE_H
#define PS_SOLVE_COMPLETE_REAL_SCALE_H

#include "solve/problem.h"

// A box that reaches further stands for no bound at all, and says nothing about the scale.
#define PS_VAST 0x1p30

typedef struct {
  const ps_problem *problem;
  double floor;        // for the width of a side at 0
  const double *grain; // sides of a smaller size are not split: see grain.h
} ps_scale;

static inline double ps_half_width(ps_interval x) { return 0.5 * x.hi - 0.5 * x.lo; }

// Of the user's box along unknown i, as seen from a side within it.
static inline double ps_box_radius(const ps_problem *problem, int i, ps_interval side) {
  double radius = ps_half_width((ps_interval){problem->ranges[i].lo, problem->ranges[i].hi});
  return ps_clamp(radius, DBL_MIN, PS_VAST * ps_max(1, ps_magnitude(side)));
}

// The side's share of that.
static inline double ps_side_size(const ps_problem *problem, int i, ps_interval side) {
  return ps_half_width(side) / ps_box_radius(problem, i, side);
}

// Sides no wider than this are never split: 16 units in the last place. At 0 that would be a
// thousand splits away, all in vain for a multiple root; so there it is twice the digits of a
// double.
static inline double ps_resolution(const ps_scale *scale, int i, ps_interval side) {
  double at_zero =
      ps_min(0x1p-100 * ps_min(1, ps_box_radius(scale->problem, i, side)), scale->floor);
  return 0x1p-48 * ps_magnitude(side) + at_zero + 0x1p-1000;
}

// Nor, for now, those no wider than this.
static inline double ps_least_split(const ps_scale *scale, int i, ps_interval side) {
  return ps_max(ps_resolution(scale, i, side),
                *scale->grain * ps_box_radius(scale->problem, i, side));
}

#endif
