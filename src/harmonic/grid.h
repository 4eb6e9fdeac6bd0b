// A trigonometric polynomial, tabulated by one FFT so that its value anywhere costs a few dozen
// operations: the non-uniform FFT of type 2, and in reverse that of type 1. The error is about
// 1e-14 of the coefficients' sizes.
#ifndef PS_HARMONIC_GRID_H
#define PS_HARMONIC_GRID_H

#include "harmonic/kaiser.h"
#include "harmonic/phase.h"
#include "harmonic/radix.h"

typedef struct {
  size_t modes, size;
  ps_bump bump;
  ps_radix_fft *fft;
  bool borrows;    // its fft and gains, from another grid
  double *gains;   // undo the bump's damping of each mode
  double *re, *im; // the table, followed by a copy of its start
} ps_grid;

// The grid starts zeroed, and is closed even after a failure.
ps_status ps_grid_open(ps_grid *grid, size_t modes, const ps_runtime *runtime);
// A grid of the same size that shares the model's plan, and so must not outlive it.
ps_status ps_grid_open_like(ps_grid *grid, const ps_grid *model);
void ps_grid_close(ps_grid *grid);

// Takes the coefficients c[j] = re[j] + i im[j], j < modes. `im` may be NULL.
ps_status ps_grid_load(ps_grid *grid, const double *re, const double *im,
                       const ps_runtime *runtime);

// The sum of c[j] exp(2 pi i (j - modes / 2) t), with modes / 2 rounded down.
ps_complex ps_grid_value(const ps_grid *grid, ps_wide t, bool avx2);

// The reverse: terms are deposited on a fresh or cleared grid, which is then transformed. Mode j is
// the sum of weight exp(2 pi i (j - modes / 2) rate position).
// This serves `count` grids of one size at once, each with its own weight.
void ps_grids_deposit(bool avx2, ps_grid *grids, int count, ps_wide rate, ps_wide position,
                      const ps_complex *weights);
ps_status ps_grid_transform(ps_grid *grid, const ps_runtime *runtime);
void ps_grid_clear(ps_grid *grid);

PS_INLINE ps_complex ps_grid_mode(const ps_grid *grid, size_t j) {
  size_t middle = grid->modes / 2, at = j < middle ? grid->size + j - middle : j - middle;
  return ps_scaled((ps_complex){grid->re[at], grid->im[at]},
                   grid->gains[j < middle ? middle - j : at]);
}

#endif
