// A problem over arrays of data, as the gate can take it: a callback for some of its rows. The gate
// evaluates scores of times, so of a long array it gets the worst row of each stretch. If that
// vanishes, the others of the stretch are smaller than a rounding error too.
#ifndef PS_SOLVE_FIT_SAMPLE_H
#define PS_SOLVE_FIT_SAMPLE_H

#include "solve/fit/traced.h"
#include "solve/problem.h"

typedef struct {
  ps_rowwise *block;
  size_t *rows; // that are chosen, equation by equation
  double *x;
  ps_callback callback;
  ps_tape *no_equations;
} ps_sample;

// Chooses the rows at x, and makes them the equations of *problem, which then points into `sample`.
ps_status ps_sample_init(ps_sample *sample, ps_traced *traced, const double *x,
                         ps_problem *problem);
void ps_sample_free(ps_sample *sample); // safe when zeroed, and after a failed init

#endif
