// Where an equation drowns in its own rounding over a whole cell, as x + 1e17 = 1e17 + y does, no
// technique in doubles can tell its parts apart. Such cells are narrowed and halved in ball
// arithmetic. So are those of linear equations that are nearly dependent.
#include "base/memory.h"
#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

#define NEIGHBOURHOOD 0x1p-4 // of a point near 0, where the terms that grow are still small
#define SUSPECT 0x1p-30      // noise there, against the variation: less spoils no cell of some size
#define DROWNED 0x1p-6       // the same for a cell
#define FINEST 0x1p-14       // of the box: a smaller cell that is not settled is at a multiple root
#define DEPENDENT 0x1p-26    // the error of the inverse: half the digits are gone

typedef struct {
  ps_worker *worker;
  ps_interval *centre;
  double *noise; // by equation
  bool is_drowned, may_be_dependent;
} balls;

// Is some equation's enclosure at the centre of worker->box as wide as `share` of that over it?
static ps_status is_noisy(balls *self, double share, bool *noisy) {
  ps_worker *worker = self->worker;
  const ps_tape *tape = worker->problem->tape;
  for (int i = 0; i < tape->unknown_count; i++)
    self->centre[i] =
        ps_is_continuous(worker->problem, i) ? ps_just(ps_middle(worker->box[i])) : worker->box[i];
  *noisy = false;
  bool defined = ps_enclose(&worker->enclosure, self->centre);
  for (int c = 0; defined && c < tape->equation_count; c++)
    self->noise[c] = ps_width(worker->enclosure.range[tape->constraints[c].node]);
  defined = defined && ps_enclose(&worker->enclosure, worker->box);
  for (int c = 0; defined && c < tape->equation_count; c++) {
    double variation = ps_width(worker->enclosure.range[tape->constraints[c].node]);
    *noisy |= worker->continuum->form.is_row[c] && self->noise[c] > 0 &&
              self->noise[c] >= share * variation;
  }
  return worker->cursor.status;
}

static void close_balls(void *state) {
  balls *self = state;
  free(self->centre);
  free(self->noise);
  free(self);
}

// One look near 0 spares the other problems two enclosures for every cell.
static ps_status is_suspect(balls *self, bool *suspect) {
  ps_worker *worker = self->worker;
  const ps_problem *problem = worker->problem;
  for (int i = 0; i < problem->unknown_count; i++) {
    ps_range range = problem->ranges[i];
    double x = ps_clamp(1 / (1.3 + 0.1 * (i % 7)), range.lo, range.hi),
           radius = NEIGHBOURHOOD * ps_max(1, fabs(x));
    worker->box[i] = problem->is_real[i] ? (ps_interval){x - radius, x + radius} : ps_just(ceil(x));
  }
  return is_noisy(self, SUSPECT, suspect);
}

// Are linear equations so nearly dependent that doubles leave a long thin sliver of solutions?
static ps_status is_nearly_dependent(balls *self, const ps_cell *cell, bool *dependent) {
  ps_continuum *continuum = self->worker->continuum;
  const ps_mean_value *form = &continuum->form;
  PS_TRY(ps_continuum_expand(continuum, cell));
  *dependent = !form->preconditioned;
  for (int j = 0; j < form->columns && !*dependent; j++)
    *dependent = ps_mean_value_spread(form, j) > DEPENDENT;
  return PS_OK;
}

static bool is_linear(const ps_worker *worker) {
  const ps_mean_value *form = &worker->continuum->form;
  const ps_tape *tape = worker->problem->tape;
  for (int i = tape->unknown_count; i < tape->node_count; i++) {
    ps_node node = tape->nodes[i];
    if (form->varies[i] && form->is_read[i] &&
        !ps_is_linear(node, form->varies[node.a], ps_uses_b(node) && form->varies[node.b]))
      return false;
  }
  return form->rows >= form->columns && form->columns == tape->unknown_count && form->columns > 1;
}

static ps_status open_balls(ps_worker *worker, void **state) {
  if (worker->continuum == NULL) return PS_OK;
  balls *self = *state = PS_NEW(balls, 1);
  if (self == NULL) return PS_NO_MEMORY;
  *self = (balls){worker, .centre = PS_NEW(ps_interval, (size_t)worker->problem->unknown_count),
                  .noise = PS_NEW(double, (size_t)worker->problem->tape->equation_count)};
  if (self->centre == NULL || self->noise == NULL) return PS_NO_MEMORY;
  PS_TRY(is_suspect(self, &self->is_drowned));
  self->may_be_dependent = is_linear(worker);
  if (!self->is_drowned && !self->may_be_dependent) close_balls(self), *state = NULL;
  return PS_OK;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  balls *self = state;
  ps_worker *worker = self->worker;
  ps_continuum *continuum = worker->continuum;
  bool noisy = false, dependent = false;
  if (self->may_be_dependent) PS_TRY(is_nearly_dependent(self, cell, &dependent));
  ps_worker_load(worker, cell);
  if (self->is_drowned) PS_TRY(ps_worker_evaluates(worker, 2 * worker->evaluation_cost));
  if (self->is_drowned) PS_TRY(is_noisy(self, DROWNED, &noisy));
  self->may_be_dependent = dependent;
  if (!noisy && !dependent) return PS_OK;
  ps_judgement judgement;
  PS_TRY(ps_gate_box_precisely(worker->gate, worker->point, worker->box, &judgement));
  *effect = PS_DISPOSED;
  if (judgement.isolated) return ps_obey(&continuum->candidate, cell, judgement);

  self->may_be_dependent = false; // if they are not regular here, they are nowhere
  int best = -1;
  double widest = FINEST;
  for (int j = 0; noisy && j < continuum->form.columns; j++) {
    int i = continuum->form.unknown[j];
    double size = ps_side_size(worker->problem, i, judgement.box[i]);
    cell->side[i] = ps_real_side(judgement.box[i]);
    if (size > widest &&
        ps_half_width(judgement.box[i]) > ps_least_split(&continuum->scale, i, judgement.box[i]))
      widest = size, best = i;
  }
  if (best < 0) *effect = PS_DECLINED;
  if (best < 0) return PS_OK;
  ps_interval side = judgement.box[best];
  double at = ps_between(side, PS_REAL_CUT);
  PS_TRY(ps_push_child(&worker->stack, cell, best, ps_real_side((ps_interval){at, side.hi})));
  return ps_push_child(&worker->stack, cell, best, ps_real_side((ps_interval){side.lo, at}));
}

const ps_technique ps_balls_technique = {.name = "balls",
                                         .kind = PS_REAL_CELLS,
                                         .stage = PS_NARROWS,
                                         .rank = 0,
                                         .open = open_balls,
                                         .close = close_balls,
                                         .run = run};
