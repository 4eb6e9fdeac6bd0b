// Propagation through a queue, on the network. A cell that lies within the last one, as its first
// half does, starts from that one's ranges.
#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_coarse *coarse = state;
  ps_worker *worker = coarse->worker;
  ps_propagator *propagator = &coarse->propagator;
  int n = worker->problem->unknown_count;
  PS_TRY(ps_worker_evaluates(worker, 100 + 10 * n));
  ps_worker_load(worker, cell);
  coarse->is_linearized = false;
  ps_coarse_focus(coarse, cell);
  bool within = coarse->has_ranges, alive = true;
  for (int i = 0; within && i < n; i++) within = ps_within(worker->box[i], propagator->range[i]);
  if (!within) alive = ps_propagator_load(propagator, worker->box);
  for (int i = 0; within && alive && i < n; i++)
    alive = ps_propagator_restrict(propagator, i, worker->box[i]);
  double bits;
  PS_TRY(ps_coarse_propagate(coarse, cell, &alive, &bits));
  if (!alive) *effect = PS_DISPOSED;
  return PS_OK;
}

static ps_status open_propagation(ps_worker *worker, void **state) {
  if (ps_coarse_is_usable(&worker->continuum->coarse)) *state = &worker->continuum->coarse;
  return PS_OK;
}

const ps_technique ps_propagation_technique = {.name = "propagation",
                                               .kind = PS_REAL_CELLS,
                                               .stage = PS_PROPAGATES,
                                               .rank = -1,
                                               .open = open_propagation,
                                               .run = run};
