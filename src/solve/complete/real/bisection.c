// The last resort for a real cell: it is split in two; or, where that is of no use, its root is
// proved or it is given up.
#include "solve/complete/real/grain.h"
#include "solve/complete/technique.h"

#define VAST_RATIO 16    // between a side's ends: up to here, halving is as quick
#define MAX_STACK 0x1p28 // bytes: past this, cells are given up so that memory does not run out

static double smear(const ps_mean_value *form, const ps_interval *box, int at) {
  return ps_magnitude(form->slopes.entry[at]) *
         ps_half_width(box[form->unknown[form->slopes.column[at]]]);
}

static double variation(const ps_mean_value *form, const ps_interval *box, int row) {
  double total = 0;
  for (int at = form->slopes.start[row]; at < form->slopes.start[row + 1]; at++)
    total += smear(form, box, at);
  return total;
}

// Does every equation vary over the box by less than its own rounding error?
static bool is_all_noise(const ps_mean_value *form, const ps_interval *box) {
  for (int r = 0; form->bounded && r < form->rows; r++)
    if (!(variation(form, box, r) <= ps_width(form->values[r]))) return false;
  return form->bounded && form->rows > 0;
}

// The side that accounts for most of the equations' variation, each equation counting alike.
// Sheer width counts as one more, or a side that only one equation holds would be split in vain.
// -1 if none may be split.
static int side_to_split(ps_continuum *continuum, const ps_interval *box) {
  const ps_mean_value *form = &continuum->form;
  const ps_problem *problem = continuum->worker->problem;
  int k = form->columns, best = -1;
  double *merit = continuum->merit, size = ps_size_of(continuum, box);
  for (int j = 0; j < k; j++) {
    int i = form->unknown[j];
    merit[j] = size > 0 ? ps_side_size(problem, i, box[i]) / size : 0;
  }
  for (int r = 0; form->bounded && r < form->rows; r++) {
    double total = variation(form, box, r);
    for (int at = form->slopes.start[r];
         total > 0 && total <= DBL_MAX && at < form->slopes.start[r + 1]; at++)
      merit[form->slopes.column[at]] += smear(form, box, at) / total;
  }
  for (int j = 0; j < k; j++) {
    int i = form->unknown[j];
    double least = ps_least_split(&continuum->scale, i, box[i]);
    if (ps_half_width(box[i]) > least && (best < 0 || merit[j] > merit[best])) best = j;
  }
  return best < 0 ? -1 : form->unknown[best];
}

// A vast side is cut between its powers of two, or a root at 1 would be a thousand cuts away.
static double cut_of(ps_interval x) {
  ps_interval size = ps_absolute(x);
  if (size.hi <= PS_VAST || size.hi <= VAST_RATIO * size.lo) return ps_between(x, PS_REAL_CUT);
  double at = ps_middle_by_size(x);
  return 2 * PS_REAL_CUT * (at == 0 ? -1 : at);
}

static ps_status split(ps_worker *worker, const ps_cell *cell, int i) {
  ps_interval x = ps_side_range(cell->side[i], true);
  double at = cut_of(x);
  PS_TRY(ps_push_child(&worker->stack, cell, i, ps_real_side((ps_interval){at, x.hi})));
  return ps_push_child(&worker->stack, cell, i, ps_real_side((ps_interval){x.lo, at}));
}

static bool is_point(const ps_mean_value *form, const ps_interval *box) {
  for (int j = 0; j < form->columns; j++)
    if (ps_width(box[form->unknown[j]]) > 0) return false;
  return true;
}

static ps_status split_coarse(ps_continuum *continuum, ps_cell *cell) {
  ps_coarse *coarse = &continuum->coarse;
  bool alive;
  PS_TRY(ps_coarse_linearize(coarse, &alive));
  if (!alive) return PS_OK;
  PS_TRY(ps_coarse_rate_sides(coarse, cell, continuum->merit));
  int best = 0;
  for (int j = 1; j < coarse->count; j++)
    if (continuum->merit[j] > continuum->merit[best]) best = j;
  ps_grain_note_split(continuum, cell, coarse->affine.trouble);
  return split(continuum->worker, cell, coarse->unknown[best]);
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_continuum *continuum = ((ps_worker *)state)->continuum;
  ps_worker *worker = continuum->worker;
  *effect = PS_DISPOSED;
  if (continuum->coarse.is_coarse) ps_coarse_focus(&continuum->coarse, cell);
  bool crowded = (double)worker->stack.count * (double)worker->stack.record_size > MAX_STACK;
  if (continuum->coarse.is_coarse && !continuum->converged && !crowded)
    return split_coarse(continuum, cell);
  if (!continuum->is_expanded) PS_TRY(ps_continuum_expand(continuum, cell));
  ps_worker_load(worker, cell);
  bool hopeless = is_all_noise(&continuum->form, worker->box) || crowded;
  int side = hopeless ? -1 : side_to_split(continuum, worker->box);
  bool settled = false;
  if (continuum->converged || side < 0)
    PS_TRY(ps_prove_root(&continuum->candidate, cell, worker->box, &settled));
  if (settled) continuum->streak = 0;
  if (settled) return PS_OK;

  ps_grain_note_split(continuum, cell, continuum->form.trouble);
  if (side >= 0) return split(worker, cell, side);
  if (is_point(&continuum->form, worker->box)) return ps_settle_point(&continuum->candidate, cell);
  return ps_grain_give_up(continuum, cell);
}

static double cost(void *state, const ps_cell *cell) {
  (void)state, (void)cell;
  return DBL_MAX;
}

const ps_technique ps_real_bisection_technique = {.name = "real_bisection",
                                                  .kind = PS_REAL_CELLS,
                                                  .stage = PS_BRANCHES,
                                                  .essential = true,
                                                  .cost = cost,
                                                  .run = run};
