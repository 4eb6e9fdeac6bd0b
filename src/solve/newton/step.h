// The linear problem of one iteration, (A'A + eps I) y = A'b. A is the Jacobian with weighted rows
// and scaled columns, b the weighted residuals negated, and y the scaled step.
#ifndef PS_SOLVE_NEWTON_STEP_H
#define PS_SOLVE_NEWTON_STEP_H

#include "linalg/svd.h"
#include "solve/newton/system.h"

typedef struct {
  const ps_system *system;
  double *weight;   // of each equation
  double *scale;    // of each unknown: More's, the longest that its column has lately been
  int count, *free; // the unknowns that may move
  double *a, *b, *y, *scratch;
  double *pull;         // scaled, and kept apart from A, which it would make dense; else NULL
  double tau, rho;      // |A'A| and |A'b| in the maximum norm
  double merit, length; // of b and of y
  double work;          // so far, in rough nanoseconds
  ps_svd svd;
} ps_step;

ps_status ps_step_init(ps_step *step, const ps_system *system);
void ps_step_free(ps_step *step); // safe when zeroed, and after a failed init

// Forgets the scaling, for a new process.
void ps_step_forget(ps_step *step);

// Makes the next step short in units, instead of in the lengths of the Jacobian's columns.
void ps_step_scale_by_units(ps_step *step, const double *x);

// Sets up the problem at x. An unknown is held if descent would take it out of [lo, hi].
// `pull`, unless NULL, is the gradient of the logarithm of a factor that multiplies every equation.
ps_status ps_step_prepare(ps_step *step, const double *x, const double *f, const double *jacobian,
                          const double *pull, const double *lo, const double *hi);

// The step in the unknowns' own terms. If y would be longer than `radius`, eps is raised to fit.
// Singular values below cutoff times the largest are ignored.
ps_status ps_step_solve(ps_step *step, double eps, double radius, double cutoff, double *delta);

// The share of the sum of squares that a step removes, according to the linear model.
double ps_step_forecast(ps_step *step, const double *delta);

// The length of the weighted residuals.
double ps_step_merit(ps_step *step, const double *f);

#endif
