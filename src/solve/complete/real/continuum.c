#include "solve/complete/real/continuum.h"

#include <string.h>

#include "base/memory.h"

// What a cell carries from task to task.
typedef struct {
  float balance[PS_ACCOUNTS];
  ps_block_order order;
} luggage;
_Static_assert(sizeof(luggage) <= sizeof((ps_cell *)NULL)->effort, "it must fit");

// Roots lie very near 0 where the equations have very small or very large constants, whose product
// or quotient may be such a root.
static ps_status find_floor(ps_continuum *continuum) {
  ps_worker *worker = continuum->worker;
  const ps_problem *problem = worker->problem;
  for (int i = 0; i < problem->unknown_count; i++)
    worker->box[i] = (ps_interval){problem->ranges[i].lo, problem->ranges[i].hi};
  double least = 1;
  bool defined = ps_enclose(&worker->enclosure, worker->box);
  for (int i = problem->unknown_count; defined && i < problem->tape->node_count; i++) {
    double size = ps_absolute(worker->enclosure.range[i]).lo;
    if (!continuum->form.varies[i] && size > 0) least = ps_min(least, ps_min(size, 1 / size));
  }
  continuum->scale =
      (ps_scale){problem, .grain = &continuum->grain, .floor = 0x1p-50 * least * least};
  return worker->cursor.status;
}

ps_status ps_continuum_init(ps_continuum *continuum, ps_worker *worker) {
  size_t n = (size_t)worker->problem->unknown_count;
  continuum->worker = worker;
  continuum->last = PS_NEW(double, 2 * n);
  if (continuum->last == NULL) return PS_NO_MEMORY;
  continuum->merit = continuum->last + n;
  PS_TRY(ps_candidate_init(&continuum->candidate, worker));
  bool *is_free = PS_NEW(bool, n);
  if (is_free == NULL) return PS_NO_MEMORY;
  for (size_t i = 0; i < n; i++) is_free[i] = ps_is_continuous(worker->problem, (int)i);
  ps_status status =
      ps_mean_value_init(&continuum->form, &worker->enclosure, is_free, ps_worker_meter(worker));
  continuum->form.avx2 = worker->problem->avx2;
  free(is_free);
  PS_TRY(status);
  PS_TRY(find_floor(continuum));
  return ps_coarse_init(&continuum->coarse, worker, continuum->form.unknown,
                        continuum->form.columns, &continuum->scale);
}

void ps_continuum_free(ps_continuum *continuum) {
  ps_candidate_free(&continuum->candidate);
  ps_mean_value_free(&continuum->form);
  ps_coarse_free(&continuum->coarse);
  free(continuum->last);
}

void ps_continuum_restart(ps_continuum *continuum, double grain) {
  continuum->grain = grain;
  continuum->streak = 0;
  continuum->has_last = false;
}

void ps_continuum_hand_over(const ps_continuum *continuum, ps_cell *cell) {
  cell->grain = continuum->grain;
  luggage learnt = {.order = continuum->coarse.order};
  memcpy(learnt.balance, continuum->coarse.effort.balance, sizeof learnt.balance);
  memcpy(cell->effort, &learnt, sizeof learnt);
}

void ps_continuum_take_over(ps_continuum *continuum, const ps_cell *cell) {
  ps_continuum_restart(continuum, cell->grain);
  continuum->coarse.has_ranges = continuum->coarse.has_collapsed = false;
  luggage learnt;
  memcpy(&learnt, cell->effort, sizeof learnt);
  memcpy(continuum->coarse.effort.balance, learnt.balance, sizeof learnt.balance);
  continuum->coarse.order = learnt.order;
}

ps_status ps_continuum_admits(ps_continuum *continuum, const ps_cell *cell, ps_verdict *verdict) {
  ps_worker *worker = continuum->worker;
  bool evaluated = false;
  continuum->is_expanded = continuum->converged = false;
  *verdict = PS_HOLDS;
  for (int i = 0; i < worker->problem->tape->constraint_count && *verdict != PS_FAILS; i++) {
    if (continuum->form.is_row[i]) continue;
    if (!evaluated) {
      ps_worker_load(worker, cell);
      PS_TRY(ps_worker_evaluates(worker, 10 * worker->evaluation_cost));
      PS_TRY(ps_exact_evaluate_fully(worker->exact, worker->point));
      evaluated = true;
    }
    ps_verdict one = ps_exact_verdict(worker->exact, i);
    if (one != PS_HOLDS) *verdict = one;
  }
  return PS_OK;
}

ps_status ps_continuum_expand(ps_continuum *continuum, const ps_cell *cell) {
  ps_worker *worker = continuum->worker;
  ps_worker_load(worker, cell);
  continuum->is_expanded = true;
  return ps_mean_value_expand(&continuum->form, worker->box, worker->point, PS_TO_NARROW);
}

double ps_size_of(const ps_continuum *continuum, const ps_interval *box) {
  double size = 0;
  for (int j = 0; j < continuum->form.columns; j++) {
    int i = continuum->form.unknown[j];
    size = ps_max(size, ps_side_size(continuum->worker->problem, i, box[i]));
  }
  return size;
}
