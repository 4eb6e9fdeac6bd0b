// With few rates the terms are summed directly. With many, they are laid on a row of evenly spaced
// cells: exactly if they lie on a lattice, and otherwise spread by a bump, once the middle rate is
// taken out (the non-uniform FFT of type 3). The row is never held whole. Each stretch of it is a
// trigonometric polynomial, which a grid evaluates at all the rates.
#include "harmonic/sums.h"

#include <string.h>

#include "base/memory.h"
#include "harmonic/dot.h"
#include "harmonic/grid.h"

enum {
  BATCH = 512,
  CROWD = 8, // terms in a cell; fewer are spread more quickly one by one
  POLLED_RATES = 4096,
  FEWEST_MODES = 1 << 8,
  CACHED_MODES = 1 << 18,
  MOST_MODES = 1 << 20,
  MOST_TERMS = 1 << 20, // in one stretch; more would let rounding pile up in its cells
};

// Rough costs, in nanoseconds. Only their ratios matter.
#define DIRECT_TERM_COST 2.0
#define SPREAD_TERM_COST 25.0
#define MODE_COST 6.0
#define RATE_COST 40.0
#define SETUP_COST 30000.0

typedef struct {
  enum { DIRECT, LATTICE, SPREAD } method;
  double middle;  // the rate taken out
  double density; // cells per unit of position
  size_t modes;   // cells in a stretch
  double cost;
} layout;

// Up to BATCH terms.
typedef struct {
  const ps_wide *positions;
  const double *re, *im;
  size_t count;
} batch;

static batch part_of(batch terms, size_t from, size_t count) {
  return (batch){terms.positions + from, terms.re + from, terms.im != NULL ? terms.im + from : NULL,
                 count};
}

static ps_complex weight_at(batch terms, size_t j) {
  return (ps_complex){terms.re[j], terms.im != NULL ? terms.im[j] : 0};
}

struct ps_sums {
  ps_sums_task task;
  layout layout;
  const ps_runtime *runtime;
  ps_grid grid;
  ps_wide *cell_rates; // each rate, in turns per cell
  ps_complex *factors; // from a sum over cells to the sum wanted
  double *re, *im;     // the current stretch
  double start;        // its first cell
  size_t terms;        // laid on it so far
};

static layout cheaper(layout a, layout b) { return b.cost < a.cost ? b : a; }

// Long stretches visit the rates less often, and short ones stay in the cache.
static layout lay_out(const ps_sums_task *task, layout row, double term_cost) {
  layout best = {.cost = INFINITY};
  double cells = (task->last - task->first) * row.density + PS_BUMP_WIDTH + 2;
  for (row.modes = FEWEST_MODES; row.modes <= MOST_MODES && cells < 0x1p40; row.modes *= 2) {
    double modes = (double)row.modes, stretches = ceil(cells / modes) + 2; // setting up costs two
    double fft_cost = modes * MODE_COST * (1 + modes / CACHED_MODES);
    row.cost = SETUP_COST + stretches * (fft_cost + (double)task->count * RATE_COST) +
               task->terms * term_cost;
    best = cheaper(best, row);
  }
  return best;
}

static layout layout_for(const ps_sums_task *task, double lowest, double highest) {
  layout best = {.method = DIRECT, .cost = task->terms * (double)task->count * DIRECT_TERM_COST};
  if (task->count == 0) return best;
  // No rate may pass a quarter of a turn per cell, its low word included.
  double middle = (lowest + highest) / 2, band = highest - lowest + 1e-15 * fabs(middle) + 1e-30;
  layout spread = {.method = SPREAD, .middle = middle, .density = 2 * band};
  best = cheaper(best, lay_out(task, spread, SPREAD_TERM_COST));
  if (task->step == 0) return best;
  return cheaper(best, lay_out(task, (layout){.method = LATTICE, .density = 1 / task->step}, 0));
}

double ps_sums_cost(const ps_sums_task *task, double lowest, double highest) {
  return layout_for(task, lowest, highest).cost;
}

static layout choose_layout(const ps_sums_task *task) {
  double lowest = INFINITY, highest = -INFINITY;
  for (size_t k = 0; k < task->count; k++) {
    lowest = fmin(lowest, task->rates[k].hi);
    highest = fmax(highest, task->rates[k].hi);
  }
  return layout_for(task, lowest, highest);
}

static ps_status prepare_rates(ps_sums *sums) {
  const layout *row = &sums->layout;
  for (size_t k = 0; k < sums->task.count; k++) {
    if (k % POLLED_RATES == 0) PS_TRY(ps_poll(sums->runtime->watch));
    ps_wide rate = sums->task.rates[k], offset = ps_wide_subtract(rate, ps_widen(row->middle));
    sums->cell_rates[k] = ps_wide_fraction(ps_wide_divide(offset, ps_widen(row->density)));
    double gain = row->method == SPREAD ? 1 / ps_bump_transform(sums->cell_rates[k].hi) : 1;
    sums->factors[k] = ps_scaled(ps_circle_of_product(rate, ps_widen(sums->task.first)), gain);
  }
  return PS_OK;
}

ps_status ps_sums_new(ps_sums **result, const ps_sums_task *task, const ps_runtime *runtime) {
  ps_sums *sums = *result = PS_NEW(ps_sums, 1);
  if (sums == NULL) return PS_NO_MEMORY;
  *sums = (ps_sums){.task = *task, .layout = choose_layout(task), .runtime = runtime};
  if (sums->layout.method == DIRECT) return PS_OK;
  sums->cell_rates = PS_NEW(ps_wide, task->count);
  sums->factors = PS_NEW(ps_complex, task->count);
  sums->re = PS_NEW(double, 2 * sums->layout.modes);
  if (sums->cell_rates == NULL || sums->factors == NULL || sums->re == NULL) return PS_NO_MEMORY;
  sums->im = sums->re + sums->layout.modes;
  PS_TRY(prepare_rates(sums));
  return ps_grid_open(&sums->grid, sums->layout.modes, runtime);
}

void ps_sums_free(ps_sums *sums) {
  if (sums == NULL) return;
  ps_grid_close(&sums->grid);
  free(sums->cell_rates);
  free(sums->factors);
  free(sums->re);
  free(sums);
}

static ps_status add_directly(ps_sums *sums, batch terms) {
  bool avx2 = sums->runtime->avx2;
  double re[BATCH], im[BATCH];
  for (size_t k = 0; k < sums->task.count; k++) {
    if (k % 256 == 0) PS_TRY(ps_poll(sums->runtime->watch));
    ps_circle_of_products(avx2, sums->task.rates[k], terms.positions, terms.count, re, im);
    sums->task.re[k] += ps_lanes_dot(avx2, re, terms.re, terms.count);
    sums->task.im[k] += ps_lanes_dot(avx2, im, terms.re, terms.count);
    if (terms.im == NULL) continue;
    sums->task.re[k] -= ps_lanes_dot(avx2, im, terms.im, terms.count);
    sums->task.im[k] += ps_lanes_dot(avx2, re, terms.im, terms.count);
  }
  return PS_OK;
}

static void add_stretch_at_rates(ps_sums *sums, size_t from, size_t count) {
  bool avx2 = sums->runtime->avx2;
  double re[BATCH], im[BATCH], middle_cell = sums->start + (double)sums->layout.modes / 2;
  ps_circle_of_products(avx2, ps_widen(middle_cell), sums->cell_rates + from, count, re, im);
  for (size_t j = 0, k = from; j < count; j++, k++) {
    ps_complex value = ps_times(ps_grid_value(&sums->grid, sums->cell_rates[k], avx2),
                                ps_times((ps_complex){re[j], im[j]}, sums->factors[k]));
    sums->task.re[k] += value.re;
    sums->task.im[k] += value.im;
  }
}

ps_status ps_sums_finish(ps_sums *sums) {
  if (sums->terms == 0) return PS_OK;
  PS_TRY(ps_grid_load(&sums->grid, sums->re, sums->im, sums->runtime));
  for (size_t k = 0; k < sums->task.count; k += BATCH) {
    PS_TRY(ps_poll(sums->runtime->watch));
    add_stretch_at_rates(sums, k, ps_smaller(BATCH, sums->task.count - k));
  }
  memset(sums->re, 0, 2 * sums->layout.modes * sizeof(double));
  sums->terms = 0;
  return PS_OK;
}

// Makes room for `count` more terms, on `width` cells from `first` on.
static ps_status reach(ps_sums *sums, double first, double width, size_t count) {
  bool inside = first >= sums->start && first + width <= sums->start + (double)sums->layout.modes;
  if (!inside || sums->terms >= MOST_TERMS) PS_TRY(ps_sums_finish(sums));
  if (sums->terms == 0) sums->start = first;
  sums->terms += count;
  return PS_OK;
}

static ps_status add_on_lattice(ps_sums *sums, batch terms) {
  for (size_t j = 0; j < terms.count; j++) {
    double cell = (terms.positions[j].hi - sums->task.first) * sums->layout.density;
    if (cell != ps_near_integer(cell)) {
      PS_TRY(add_directly(sums, part_of(terms, j, 1)));
      continue;
    }
    PS_TRY(reach(sums, cell, 1, 1));
    sums->re[(size_t)(cell - sums->start)] += terms.re[j];
    if (terms.im != NULL) sums->im[(size_t)(cell - sums->start)] += terms.im[j];
  }
  return PS_OK;
}

// Terms in one cell share its polynomial, so many of them are summed before it is evaluated.
PS_KERNEL(spread,
          (ps_sums * sums, const ps_wide *offsets, const double *cosines, const double *sines,
           batch terms, ps_status *status),
          (sums, offsets, cosines, sines, terms, status)) {
  double firsts[BATCH], t[BATCH], re[BATCH], im[BATCH];
  for (size_t j = 0; j < terms.count; j++) {
    ps_complex weight = ps_times((ps_complex){cosines[j], sines[j]}, weight_at(terms, j));
    re[j] = weight.re, im[j] = weight.im;
    firsts[j] = ps_bump_place(ps_wide_multiply(offsets[j], ps_widen(sums->layout.density)), &t[j]);
  }
  const ps_bump *bump = &sums->grid.bump;
  for (size_t j = 0, end; j < terms.count && *status == PS_OK; j = end) {
    for (end = j + 1; end < terms.count && firsts[end] == firsts[j];) end++;
    *status = reach(sums, firsts[j], PS_BUMP_WIDTH, end - j);
    if (*status != PS_OK) return;
    size_t at = (size_t)(firsts[j] - sums->start), shared = (end - j) / PS_LANES * PS_LANES;
    if (shared >= CROWD) {
      ps_add_bumps(bump, t + j, re + j, shared, sums->re + at);
      ps_add_bumps(bump, t + j, im + j, shared, sums->im + at);
      j += shared;
    }
    for (ps_lanes shares[PS_BUMP_WIDTH / PS_LANES]; j < end; j++) {
      ps_bump_shares(bump, t[j], shares);
      ps_add_bump(shares, re[j], sums->re + at);
      ps_add_bump(shares, im[j], sums->im + at);
    }
  }
}

static ps_status add_by_spreading(ps_sums *sums, batch terms) {
  bool avx2 = sums->runtime->avx2;
  ps_wide offsets[BATCH] = {{0}};
  double cosines[BATCH], sines[BATCH];
  for (size_t j = 0; j < terms.count; j++)
    offsets[j] = ps_wide_subtract(terms.positions[j], ps_widen(sums->task.first));
  ps_circle_of_products(avx2, ps_widen(sums->layout.middle), offsets, terms.count, cosines, sines);
  ps_status status = PS_OK;
  spread(avx2, sums, offsets, cosines, sines, terms, &status);
  return status;
}

ps_status ps_sums_add_complex(ps_sums *sums, const ps_wide *positions, const double *re,
                              const double *im, size_t count) {
  for (size_t j = 0; j < count; j += BATCH) {
    batch terms = part_of((batch){positions, re, im, count}, j, ps_smaller(BATCH, count - j));
    switch (sums->layout.method) {
    case DIRECT: PS_TRY(add_directly(sums, terms)); break;
    case LATTICE: PS_TRY(add_on_lattice(sums, terms)); break;
    case SPREAD: PS_TRY(add_by_spreading(sums, terms));
    }
  }
  return PS_OK;
}
