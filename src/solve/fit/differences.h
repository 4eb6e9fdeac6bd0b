// A callback's Jacobian from three points on each axis. Every unknown has a step of its own, found
// by trial: the slopes on the two sides differ if it is too long, and also if rounding drowns it.
#ifndef PS_SOLVE_FIT_DIFFERENCES_H
#define PS_SOLVE_FIT_DIFFERENCES_H

#include "solve/fit/called.h"

typedef struct {
  double x, step, offset[2]; // of the trial at hand, and of its two points
  // Over the rows: the largest slope, difference between the sides, and change from the best trial.
  double slope, mismatch, drift;
  double best_step, best_error;
  double first_step; // that showed any change
  int way;           // 1 while steps are lengthened, -1 while they are shortened
  bool is_open, is_best;
} ps_stencil;

// Fills the values of called->pattern at x, where the residuals are called->f. `steps` has an item
// for each unknown, zeroed at first, which carries its step from call to call. `noise` is about
// the residuals' rounding error, or 0.
ps_status ps_differentiate(ps_called *called, ps_stencil *steps, const double *x, double noise,
                           double *values);

#endif
