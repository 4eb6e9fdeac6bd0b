// A trigonometric polynomial, tabulated by one FFT so that its value anywhere costs a few dozen
// operations: the non-uniform FFT of type 2. The error is about 1e-14 of the coefficients' sizes.
#ifndef PS_HARMONIC_GRID_H
#define PS_HARMONIC_GRID_H

#include "harmonic/kaiser.h"
#include "harmonic/phase.h"
#include "harmonic/radix.h"

typedef struct {
  size_t modes, size;
  ps_bump bump;
  ps_radix_fft *fft;
  double *gains;   // undo the bump's damping of each mode
  double *re, *im; // the table, followed by a copy of its start
} ps_grid;

// The grid starts zeroed, and is closed even after a failure.
ps_status ps_grid_open(ps_grid *grid, size_t modes, const ps_runtime *runtime);
void ps_grid_close(ps_grid *grid);

// Takes the coefficients c[j] = re[j] + i im[j], j < modes. `im` may be NULL.
ps_status ps_grid_load(ps_grid *grid, const double *re, const double *im,
                       const ps_runtime *runtime);

// The sum of c[j] exp(2 pi i (j - modes / 2) t), with modes / 2 rounded down.
ps_complex ps_grid_value(const ps_grid *grid, ps_wide t, bool avx2);

#endif
