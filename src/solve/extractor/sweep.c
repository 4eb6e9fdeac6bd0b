// Starts that leave no lattice cell out. One choice of spare unknowns is kept for a while, and
// their values are stepped through with a golden-ratio stride, so that each combination comes once.
#include "base/int128.h"
#include "base/random.h"
#include "solve/extractor/multistart.h"

static const double LONGEST_SWEEP = 0x1p18, MOST_CELLS = 0x1p50;

static void begin(ps_multistart *multistart) {
  ps_sweep *sweep = &multistart->sweep;
  sweep->spare_count = ps_choose_spare(multistart, sweep->spare, &sweep->open_count);
  double cells = 1;
  for (sweep->swept = 0; sweep->swept < sweep->spare_count; sweep->swept++) {
    double size = multistart->lattices[sweep->spare[sweep->swept]].size;
    if (cells * size > MOST_CELLS) break;
    cells *= size;
  }
  sweep->cells = (uint64_t)cells;
  sweep->stride = (uint64_t)(cells * 0.6180339887498949);
  while (ps_gcd(sweep->cells, sweep->stride) != 1) sweep->stride++;
  sweep->cell = ps_random_bits(&multistart->starts.random) % sweep->cells;
  sweep->left = (uint64_t)ps_min(cells, LONGEST_SWEEP);
}

void ps_sweep_start(ps_multistart *multistart) {
  ps_sweep *sweep = &multistart->sweep;
  if (sweep->left == 0) begin(multistart);
  sweep->left--;
  uint64_t rest = sweep->cell = (sweep->cell + sweep->stride) % sweep->cells;
  for (int k = 0; k < sweep->swept; k++) {
    const ps_lattice *lattice = &multistart->lattices[sweep->spare[k]];
    double index = (double)(rest % (uint64_t)lattice->size);
    rest /= (uint64_t)lattice->size;
    double within =
        0.01 + 0.98 * ps_random(&multistart->starts.random); // matters for unlisted primes
    multistart->start[sweep->spare[k]].integer =
        ps_lattice_at(lattice, ps_min((index + within) / lattice->size, 1 - DBL_EPSILON));
  }
}
