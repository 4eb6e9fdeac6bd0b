// A sparse linear problem J d = right, with the same least-squares solution as the residuals' own.
#ifndef PS_SOLVE_FIT_JACOBIAN_H
#define PS_SOLVE_FIT_JACOBIAN_H

#include "linalg/pattern.h"

typedef struct {
  ps_pattern pattern;
  double *value; // for each entry
  double *right; // for each row
} ps_jacobian;

#endif
