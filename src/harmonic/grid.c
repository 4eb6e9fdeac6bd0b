#include "harmonic/grid.h"

#include <stdint.h>
#include <string.h>

#include "base/memory.h"

static ps_status make_tables(ps_grid *grid) {
  size_t length = grid->size + PS_BUMP_WIDTH;
  grid->re = PS_NEW(double, 2 * length);
  if (grid->re == NULL) return PS_NO_MEMORY;
  ps_ask_for_large_pages(grid->re, 2 * length * sizeof(double));
  grid->im = grid->re + length;
  return PS_OK;
}

ps_status ps_grid_open(ps_grid *grid, size_t modes, const ps_runtime *runtime) {
  grid->modes = modes;
  grid->size = ps_radix_size(2 * modes);
  ps_bump_init(&grid->bump);
  grid->gains = PS_NEW(double, modes / 2 + 1);
  if (grid->gains == NULL) return PS_NO_MEMORY;
  PS_TRY(make_tables(grid));
  for (size_t k = 0; k <= modes / 2; k++) {
    if (k % 65536 == 0) PS_TRY(ps_poll(runtime->watch));
    grid->gains[k] = 1 / ps_bump_transform((double)k / (double)grid->size);
  }
  return ps_radix_new(&grid->fft, grid->size, runtime);
}

ps_status ps_grid_open_like(ps_grid *grid, const ps_grid *model) {
  *grid = *model;
  grid->borrows = true;
  return make_tables(grid);
}

void ps_grid_close(ps_grid *grid) {
  free(grid->re);
  if (grid->borrows) return;
  ps_radix_free(grid->fft);
  free(grid->gains);
}

// Negative modes go to the end of the table.
static void place_modes(const ps_grid *grid, const double *coefficients, double *table) {
  size_t negative = grid->modes / 2, others = grid->modes - negative;
  for (size_t k = 0; k < others; k++) table[k] = coefficients[negative + k] * grid->gains[k];
  memset(table + others, 0, (grid->size - grid->modes) * sizeof *table);
  for (size_t k = 1; k <= negative; k++)
    table[grid->size - k] = coefficients[negative - k] * grid->gains[k];
}

ps_status ps_grid_load(ps_grid *grid, const double *re, const double *im,
                       const ps_runtime *runtime) {
  place_modes(grid, re, grid->re);
  PS_TRY(ps_poll(runtime->watch));
  if (im != NULL)
    place_modes(grid, im, grid->im);
  else
    memset(grid->im, 0, grid->size * sizeof(double));
  PS_TRY(ps_radix_run(grid->fft, grid->im, grid->re, grid->im, grid->re, runtime));
  memcpy(grid->re + grid->size, grid->re, PS_BUMP_WIDTH * sizeof(double));
  memcpy(grid->im + grid->size, grid->im, PS_BUMP_WIDTH * sizeof(double));
  return PS_OK;
}

// The bump around t turns: its weights, and the first of their cells.
PS_INLINE int64_t bump_at(const ps_grid *grid, ps_wide t, ps_lanes *weights) {
  ps_wide position = ps_wide_multiply(ps_wide_fraction(t), ps_widen((double)grid->size));
  int64_t first = (int64_t)ps_bump_weights(&grid->bump, position, weights);
  return first < 0 ? first + (int64_t)grid->size : first;
}

PS_KERNEL(interpolate, (const ps_grid *grid, ps_wide t, ps_complex *value), (grid, t, value)) {
  ps_lanes weights[PS_BUMP_WIDTH / PS_LANES], re = {0}, im = {0};
  int64_t first = bump_at(grid, t, weights);
  PS_UNROLLED for (int k = 0; k < PS_BUMP_WIDTH / PS_LANES; k++) {
    re += weights[k] * PS_LANES_AT(grid->re + first + PS_LANES * k);
    im += weights[k] * PS_LANES_AT(grid->im + first + PS_LANES * k);
  }
  *value = (ps_complex){PS_SUM_OF_LANES(re), PS_SUM_OF_LANES(im)};
}

ps_complex ps_grid_value(const ps_grid *grid, ps_wide t, bool avx2) {
  ps_complex value;
  interpolate(avx2, grid, t, &value);
  return value;
}

PS_KERNEL(deposit,
          (ps_grid * grids, int count, ps_wide rate, ps_wide position, const ps_complex *weights),
          (grids, count, rate, position, weights)) {
  ps_lanes shares[PS_BUMP_WIDTH / PS_LANES];
  int64_t first = bump_at(grids, ps_wide_multiply(rate, position), shares);
  for (int g = 0; g < count; g++)
    ps_add_bump(shares, weights[g].re, grids[g].re + first),
        ps_add_bump(shares, weights[g].im, grids[g].im + first);
}

void ps_grids_deposit(bool avx2, ps_grid *grids, int count, ps_wide rate, ps_wide position,
                      const ps_complex *weights) {
  deposit(avx2, grids, count, rate, position, weights);
}

ps_status ps_grid_transform(ps_grid *grid, const ps_runtime *runtime) {
  for (size_t k = 0; k < PS_BUMP_WIDTH; k++) {
    grid->re[k] += grid->re[grid->size + k];
    grid->im[k] += grid->im[grid->size + k];
  }
  return ps_radix_run(grid->fft, grid->im, grid->re, grid->im, grid->re, runtime);
}

void ps_grid_clear(ps_grid *grid) {
  memset(grid->re, 0, (grid->size + PS_BUMP_WIDTH) * sizeof(double));
  memset(grid->im, 0, (grid->size + PS_BUMP_WIDTH) * sizeof(double));
}
