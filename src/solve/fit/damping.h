// The regularized step from a linearized point: d minimises |f + J d|^2 + eps |D d|^2 within the
// box.
#ifndef PS_SOLVE_FIT_DAMPING_H
#define PS_SOLVE_FIT_DAMPING_H

#include "solve/fit/model.h"

// With so few, `r` has room for rows of any width, and each unknown can be examined alone.
enum { PS_FEW_UNKNOWNS = 48 };

typedef struct {
  ps_model *model;
  double *scale; // D, which the caller sets
  bool *is_held; // these unknowns keep the `delta` that they have
  double *delta;
  double eps, length; // of the last step; its length is |D d|
  ps_triangle r;      // of the scaled and regularized problem
  double *row, *y;
} ps_damping;

ps_status ps_damping_init(ps_damping *damping, ps_model *model);
void ps_damping_free(ps_damping *damping); // safe when zeroed, and after a failed init

// Clears `delta`, and holds the unknowns that descent would take out of the box.
void ps_damping_hold(ps_damping *damping, const ps_iterate *at);

// The paper's measures of the scaled problem, in the maximum norm: |J'J| and |J'f|.
void ps_damping_measure(ps_damping *damping, const ps_iterate *at, double *tau, double *rho);

// Sets `r`, for the unknowns that are not held.
ps_status ps_damping_factor(ps_damping *damping, const ps_iterate *at, double eps);

// Sets `delta` for those. If it would be longer than `radius`, eps is raised to fit.
ps_status ps_damping_step(ps_damping *damping, const ps_iterate *at, double eps, double radius);

// The length of the part of the residuals that the linear model could remove.
ps_status ps_damping_removable(ps_damping *damping, const ps_iterate *at, double *length);

// The share of the sum of squares that `delta` removes, according to the linear model.
double ps_damping_forecast(ps_damping *damping, const ps_iterate *at);

#endif
