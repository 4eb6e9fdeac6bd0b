// The autoregularized Gauss-Newton process on the plain sum of squares, within a trust region.
#ifndef PS_SOLVE_FIT_DESCENT_H
#define PS_SOLVE_FIT_DESCENT_H

#include "solve/fit/secants.h"

// How the length of a step is measured. Each leads along another path.
typedef enum {
  PS_BY_COLUMNS,  // by each unknown's effect on the residuals
  PS_BY_SIZES,    // relative to each unknown's size, from a short first step
  PS_BY_DISTANCE, // alike for all unknowns, from a short first step
  PS_METRIC_COUNT
} ps_metric;

typedef struct {
  ps_model *model;
  ps_damping damping;
  ps_secants secants;     // of the last steps, for as long as they are slow
  ps_iterate here, trial; // `here` is linearized, unless its norm is infinite

  double *reach; // the largest that each unknown has been

  ps_metric metric;
  double eps0, n;      // the first regularizer; the paper's N, or 0 before the first step
  double radius;       // the longest step that is trusted
  double first_radius; // the same for the first step, unless that does as the model foretold
  double removable;    // the least that it has been since the sum last fell visibly
  double last_gain;    // the share of the sum that the last step removed
} ps_descent;

// What a relative change of an unknown is measured against.
static inline double ps_size_of(double x) { return x != 0 ? fabs(x) : 1; }

ps_status ps_descent_init(ps_descent *descent, ps_model *model, double eps0);
void ps_descent_free(ps_descent *descent); // safe when zeroed, and after a failed init

// Starts at x, which is in the box and may be here.x or trial.x.
ps_status ps_descent_start(ps_descent *descent, const double *x, ps_metric metric);

// The length on which unknown j matters at `here`. One that has come near 0 may still have to move
// as far as it takes to change the residuals, though hardly further than it has ever been.
static inline double ps_descent_size(const ps_descent *descent, int j) {
  const ps_iterate *here = &descent->here;
  double felt = ps_min(here->norm / here->length[j], ps_size_of(descent->reach[j]));
  return ps_max(fabs(here->x[j]), felt);
}

// One step downhill, if the linear model leads to any.
ps_status ps_descent_advance(ps_descent *descent, bool *moved);

#endif
