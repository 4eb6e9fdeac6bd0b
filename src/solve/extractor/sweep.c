// Starts that leave no lattice cell out. One choice of spare unknowns is kept for a while, and
// their values are stepped through with a golden-ratio stride, so that each combination comes once.
#include "base/int128.h"
#include "base/random.h"
#include "solve/extractor/multistart.h"

static const double LONGEST_SWEEP = 0x1p18; // then another choice of spare unknowns gets its turn
static const double MOST_CELLS = 0x1p50;    // doubles count these exactly

static void begin(ps_multistart *self) {
  ps_sweep *sweep = &self->sweep;
  sweep->spare_count = ps_choose_spare(self, sweep->spare, &sweep->open_count);
  double cells = 1;
  for (sweep->swept = 0; sweep->swept < sweep->spare_count; sweep->swept++) {
    double size = self->lattices[sweep->spare[sweep->swept]].size;
    if (cells * size > MOST_CELLS) break;
    cells *= size;
  }
  sweep->cells = (uint64_t)cells;
  sweep->stride = (uint64_t)(cells * 0.6180339887498949);
  while (ps_gcd(sweep->cells, sweep->stride) != 1) sweep->stride++;
  sweep->cell = ps_random_bits(&self->starts.random) % sweep->cells;
  sweep->left = (uint64_t)ps_min(cells, LONGEST_SWEEP);
}

void ps_sweep_start(ps_multistart *self) {
  ps_sweep *sweep = &self->sweep;
  if (sweep->left == 0) begin(self);
  sweep->left--;
  uint64_t rest = sweep->cell = (sweep->cell + sweep->stride) % sweep->cells;
  for (int k = 0; k < sweep->swept; k++) {
    const ps_lattice *lattice = &self->lattices[sweep->spare[k]];
    double index = (double)(rest % (uint64_t)lattice->size);
    rest /= (uint64_t)lattice->size;
    double within = 0.01 + 0.98 * ps_random(&self->starts.random); // for unlisted primes
    self->start[sweep->spare[k]].integer =
        ps_lattice_at(lattice, ps_min((index + within) / lattice->size, 1 - DBL_EPSILON));
  }
}
