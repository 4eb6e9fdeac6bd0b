// Gaussian elimination modulo PS_MODULUS.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_LATTICE_GAUSS_H
#define PS_SOLVE_COMPLETE_DISCRETE_LATTICE_GAUSS_H

#include "solve/complete/worker.h"

// Each row holds n coefficients and its right side. If the rank is n, then *regular is true and
// row j ends in unknown j. The spare rows are not checked.
ps_status ps_solve_residues(ps_worker *worker, uint64_t *matrix, int rows, int n, bool *regular);

#endif
