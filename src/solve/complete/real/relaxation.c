// The polytope hull: the constraints' affine forms make a linear program, which is solved for the
// least and the greatest value of each unknown. It sees what only a combination of equations
// shows, however wide the cell, and near a simple root it converges as Newton's method does.
#include <string.h>

#include "base/memory.h"
#include "solve/complete/real/continuum.h"
#include "solve/complete/real/simplex.h"
#include "solve/complete/technique.h"

enum { MAX_TABLEAU = 1 << 19 }; // entries: with more, one hull takes over a second
enum {
  MAX_PIVOTS = 20
};               // for each end after the first: most take under 5, and any basis gives a bound
#define LARGE 15 // rows^2 * columns for each nanosecond of a cell: a hull then costs some 50 cells
enum { MAX_MISSES = 8 }; // ends in a row that did not move, after which the rest seldom do
#define NEAR_END 0.05 // of a side: a feasible point this near an end leaves nothing to gain there
// The allowance is large: a cell split without it can leave a subtree that it would have spared.
static const ps_tariff tariff = {PS_RELAXATION_ACCOUNT, .refutation = 16, .bit = 2, .allowance = 5};

typedef struct {
  ps_coarse *coarse;
  ps_simplex lp;
  int *place;    // in the program, of each of the forms' columns; -1 for none
  int *row;      // the vertex of each
  int *column;   // the other way
  bool *is_done; // by end of a wanted column
} relaxation;

static bool is_row(const ps_coarse *coarse, int v) {
  const ps_affine *affine = &coarse->affine;
  const ps_affine_form *form = &affine->forms[v];
  ps_interval allowed = affine->network->vertices[v].allowed;
  return ps_in_focus(coarse, v) && form->radius <= DBL_MAX && form->error < form->radius &&
         (allowed.lo > form->centre - form->radius || allowed.hi < form->centre + form->radius);
}

// Keeps the columns that some row has, in their order, so that the unknowns come first.
// Returns the number of rows.
static int choose_columns(relaxation *self) {
  const ps_affine *affine = &self->coarse->affine;
  const ps_network *network = affine->network;
  int rows = 0, count = 0, wanted = 0;
  memset(self->place, 0, (size_t)affine->columns * sizeof *self->place);
  for (int v = network->unknown_count; v < network->vertex_count; v++) {
    if (!ps_is_constrained(&network->vertices[v]) || !is_row(self->coarse, v)) continue;
    self->row[rows++] = v;
    for (int at = affine->start[v]; at < affine->start[v + 1]; at++)
      self->place[affine->column[at]] |= affine->coefficient[at] != 0;
  }
  for (int c = 0; c < affine->columns; c++) {
    if (self->place[c]) self->column[count] = c;
    self->place[c] = self->place[c] ? count++ : -1;
    if (c < network->unknown_count) wanted = count;
  }
  ps_simplex_reset(&self->lp, count, wanted);
  return rows;
}

static void add_row(relaxation *self, int v) {
  const ps_affine *affine = &self->coarse->affine;
  const ps_affine_form *form = &affine->forms[v];
  ps_simplex *lp = &self->lp;
  double *row = ps_simplex_add_row(lp), scale = (1 - 4 * DBL_EPSILON) / form->radius;
  for (int at = affine->start[v]; at < affine->start[v + 1]; at++)
    if (affine->coefficient[at] != 0)
      row[self->place[affine->column[at]]] = scale * affine->coefficient[at];
  ps_interval value = ps_difference(affine->network->vertices[v].allowed, ps_just(form->centre));
  double error = ps_up(scale * form->error) + 2 * DBL_EPSILON; // and the rounding of the row
  value = ps_sum(ps_scaled(value, scale), (ps_interval){-error, error});
  lp->bound[lp->columns + lp->rows - 1] =
      (ps_interval){ps_clamp(value.lo, -1, 1), ps_clamp(value.hi, -1, 1)};
}

// The end still open that the last point found is nearest to, which takes the fewest pivots; or -1.
static int next_end(relaxation *self, bool has_point) {
  int best = -1;
  double nearest = INFINITY;
  for (int end = 0; end < 2 * self->lp.wanted; end++) {
    if (self->is_done[end]) continue;
    if (!has_point) return end;
    ps_interval bound = self->lp.bound[end / 2];
    double x = ps_simplex_value(&self->lp, end / 2),
           distance = end % 2 == 0 ? x - bound.lo : bound.hi - x;
    self->is_done[end] = distance <= NEAR_END * ps_width(bound);
    if (!self->is_done[end] && distance < nearest) best = end, nearest = distance;
  }
  return best;
}

static ps_status charge(relaxation *self, double more) {
  double work = self->lp.work + more;
  self->lp.work = 0;
  return ps_worker_spend(self->coarse->worker, work);
}

static ps_status find_hull(relaxation *self, int rows, bool *alive) {
  ps_coarse *coarse = self->coarse;
  const ps_network *network = &coarse->network;
  ps_simplex *lp = &self->lp;
  for (int r = 0; r < rows; r++) add_row(self, self->row[r]);
  ps_simplex_start(lp);
  memset(self->is_done, false, 2 * (size_t)lp->wanted);
  PS_TRY(charge(self, 3 * (network->vertex_count + coarse->affine.columns)));
  ps_lp_ending ending = PS_LP_CUT_SHORT;
  for (int misses = 0, most = 10 + 3 * rows; ending != PS_LP_EMPTY && misses < MAX_MISSES;
       most = MAX_PIVOTS) {
    int end = next_end(self, ending == PS_LP_SOLVED);
    if (end < 0) break;
    double before = ps_width(lp->bound[end / 2]);
    ending = ps_simplex_push(lp, end / 2, end % 2 == 0 ? 1 : -1, most);
    self->is_done[end] = true;
    misses = ps_width(lp->bound[end / 2]) < (1 - NEAR_END) * before ? 0 : misses + 1;
    PS_TRY(charge(self, 4 * lp->wanted));
  }
  *alive = ending != PS_LP_EMPTY;
  for (int k = 0; *alive && k < lp->wanted; k++) {
    const ps_affine_form *form = &coarse->affine.forms[self->column[k]];
    *alive = ps_propagator_restrict(
        &coarse->propagator, self->column[k],
        ps_sum(ps_just(form->centre), ps_scaled(lp->bound[k], form->radius)));
  }
  return PS_OK;
}

// A large program waits until the cheaper techniques have done what they can.
static ps_status relax(relaxation *self, ps_cell *cell, bool is_late, ps_effect *effect) {
  ps_coarse *coarse = self->coarse;
  bool alive;
  PS_TRY(ps_coarse_linearize(coarse, &alive));
  double start = coarse->worker->work, bits = 0;
  int rows = alive ? choose_columns(self) : 0;
  double entries = (double)rows * self->lp.stride;
  if (entries > MAX_TABLEAU || (rows * entries > LARGE * coarse->effort.cell_cost) != is_late) {
    if (!alive) *effect = PS_DISPOSED;
    coarse->awaits_relaxation = !is_late;
    return PS_OK;
  }
  if (alive) PS_TRY(find_hull(self, rows, &alive));
  PS_TRY(ps_coarse_propagate(coarse, cell, &alive, &bits));
  ps_effort_book(&coarse->effort, &tariff, coarse->worker->work - start, alive, bits);
  *effect = !alive ? PS_DISPOSED : bits >= PS_SPLIT_BITS ? PS_NARROWED : PS_DECLINED;
  return PS_OK;
}

static ps_status run_early(void *state, ps_cell *cell, ps_effect *effect) {
  ps_coarse *coarse = ((relaxation *)state)->coarse;
  coarse->awaits_relaxation = false;
  return coarse->is_coarse && ps_effort_allows(&coarse->effort, &tariff)
             ? relax(state, cell, false, effect)
             : PS_OK;
}

static ps_status run_late(void *state, ps_cell *cell, ps_effect *effect) {
  ps_coarse *coarse = ((relaxation *)state)->coarse;
  return coarse->is_coarse && coarse->awaits_relaxation ? relax(state, cell, true, effect) : PS_OK;
}

static void close_relaxation(void *state) {
  relaxation *self = state;
  ps_simplex_free(&self->lp);
  free(self->place);
  free(self->is_done);
  free(self);
}

static ps_status open_relaxation(ps_worker *worker, void **state) {
  ps_coarse *coarse = &worker->continuum->coarse;
  int rows = worker->problem->tape->constraint_count, columns = coarse->affine.columns;
  if (!ps_coarse_is_usable(coarse)) return PS_OK;
  relaxation *self = *state = PS_NEW(relaxation, 1);
  if (self == NULL) return PS_NO_MEMORY;
  *self = (relaxation){coarse, .place = PS_NEW(int, 2 * (size_t)columns + (size_t)rows),
                       .is_done = PS_NEW(bool, 2 * (size_t)columns)};
  if (self->place == NULL || self->is_done == NULL) return PS_NO_MEMORY;
  self->column = self->place + columns, self->row = self->column + columns;
  return ps_simplex_init(&self->lp, rows, columns, MAX_TABLEAU, worker->problem->avx2);
}

const ps_technique ps_relaxation_technique = {"relaxation",
                                              PS_REAL_CELLS,
                                              PS_NARROWS,
                                              1,
                                              .open = open_relaxation,
                                              .close = close_relaxation,
                                              .run = run_early};
const ps_technique ps_late_relaxation_technique = {"relaxation",
                                                   PS_REAL_CELLS,
                                                   PS_NARROWS_SLOWLY,
                                                   1,
                                                   .open = open_relaxation,
                                                   .close = close_relaxation,
                                                   .run = run_late};
