// A problem's residuals as a fit sees them: their norm at a point, and a triangle that stands for
// their Jacobian. The unknowns are in an order of the model's own, which keeps that a narrow band.
#ifndef PS_SOLVE_FIT_MODEL_H
#define PS_SOLVE_FIT_MODEL_H

#include "linalg/triangle.h"
#include "solve/fit/differences.h"
#include "solve/fit/traced.h"

typedef struct {
  double *x;
  double norm; // of the residuals f; infinite where they are undefined

  bool is_linearized; // whether the rest is set
  ps_triangle r;      // |f + J d|^2 is |r.right + R d|^2 and a constant
  double *length;     // of each column of J
  double *gradient;   // of the norm
  double noise;       // about the rounding error of f
} ps_iterate;

typedef struct {
  int m, n, width; // residuals, unknowns, and columns of the band
  int *place;      // where each of the problem's unknowns stands
  double *lo, *hi; // the box
  ps_budget budget;
  double accuracy; // of the Jacobian's columns

  ps_traced traced;
  ps_called called; // zeroed without a callback
  ps_stencil *steps;
  ps_jacobian jacobian; // the tape's rows, then the callback's
  int traced_rows, *row_order;
  int64_t jacobian_count;
  double noise;         // at the last of them
  double *last_x, *row; // the first in the problem's order
} ps_model;

// `data`, unless NULL, stands for all of the problem's equations. The start x is in the box.
ps_status ps_model_init(ps_model *model, const ps_problem *problem, const ps_data_tape *data,
                        ps_cursor *cursor, ps_budget budget, const double *x);
void ps_model_free(ps_model *model); // safe when zeroed, and after a failed init

ps_status ps_iterate_init(ps_iterate *iterate, int n);
void ps_iterate_free(ps_iterate *iterate); // likewise

// Sets the norm at iterate->x.
ps_status ps_model_measure(ps_model *model, ps_iterate *iterate);
// The same for a point that will probably be linearized next.
ps_status ps_model_visit(ps_model *model, ps_iterate *iterate);
// After either of those, if the norm is finite.
ps_status ps_model_linearize(ps_model *model, ps_iterate *iterate);

// Whether a callback turns out to depend on more unknowns at x than the Jacobian allowed for.
ps_status ps_model_review(ps_model *model, const double *x, bool *has_changed);

#endif
