// Folds a block of many short rows into a triangle by Householder's reflections, in vector lanes.
#ifndef PS_LINALG_REFLECTIONS_H
#define PS_LINALG_REFLECTIONS_H

#include "base/lanes.h"

// `columns` holds `size` columns and then the right-hand side, each `length` long, which is a
// multiple of PS_LANES. They are destroyed. `r` holds the triangle's rows from the diagonal on.
void ps_reflect_into(bool avx2, double *r, double *right, int size, double *const *columns,
                     size_t length);

#endif
