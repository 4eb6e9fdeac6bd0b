// Where an equation drowns in its own rounding over a whole cell, as x + 1e17 = 1e17 + y does, no
// technique in doubles can tell its parts apart. Such cells are narrowed and halved in ball
// arithmetic.
#include "base/memory.h"
#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

#define NEIGHBOURHOOD 0x1p-4 // of a point near 0, where the terms that grow are still small
#define SUSPECT 0x1p-30      // noise there, against the variation: less spoils no cell of some size
#define DROWNED 0x1p-6       // the same for a cell
#define FINEST 0x1p-14       // of the box: a smaller cell that is not settled is at a multiple root
#define CUT 0.4871           // not the middle, where roots like to be

typedef struct {
  ps_worker *worker;
  ps_interval *centre;
  double *noise; // by equation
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

static ps_status open_balls(ps_worker *worker, void **state) {
  if (worker->continuum == NULL) return PS_OK;
  balls *self = *state = PS_NEW(balls, 1);
  if (self == NULL) return PS_NO_MEMORY;
  *self = (balls){worker, PS_NEW(ps_interval, (size_t)worker->problem->unknown_count),
                  PS_NEW(double, (size_t)worker->problem->tape->equation_count)};
  if (self->centre == NULL || self->noise == NULL) return PS_NO_MEMORY;
  bool suspect;
  PS_TRY(is_suspect(self, &suspect));
  if (!suspect) close_balls(self), *state = NULL;
  return PS_OK;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_worker *worker = ((balls *)state)->worker;
  ps_continuum *continuum = worker->continuum;
  bool noisy;
  ps_worker_load(worker, cell);
  PS_TRY(ps_worker_evaluates(worker, 2 * worker->evaluation_cost));
  PS_TRY(is_noisy(state, DROWNED, &noisy));
  if (!noisy) return PS_OK;
  ps_judgement judgement;
  PS_TRY(ps_gate_box_precisely(worker->gate, worker->point, worker->box, &judgement));
  *effect = PS_DISPOSED;
  if (judgement.isolated) return ps_obey(&continuum->candidate, cell, judgement);

  int best = -1;
  double widest = FINEST;
  for (int j = 0; j < continuum->form.columns; j++) {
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
  double at = ps_between(side, CUT);
  PS_TRY(ps_push_child(&worker->stack, cell, best, ps_real_side((ps_interval){at, side.hi})));
  return ps_push_child(&worker->stack, cell, best, ps_real_side((ps_interval){side.lo, at}));
}

const ps_technique ps_balls_technique = {.name = "balls",
                                         .kind = PS_REAL_CELLS,
                                         .stage = PS_NARROWS,
                                         .rank = 4,
                                         .open = open_balls,
                                         .close = close_balls,
                                         .run = run};
