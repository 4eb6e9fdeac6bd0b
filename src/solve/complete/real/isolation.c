// A coarse cell that narrowing has made fine nearly always holds a simple root. It goes to the gate
// at once, whose test takes the Newton steps that are left.
#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_worker *worker = state;
  ps_continuum *continuum = worker->continuum;
  if (!continuum->coarse.has_collapsed) return PS_OK;
  bool settled = continuum->coarse.has_collapsed = false;
  ps_worker_load(worker, cell);
  PS_TRY(ps_prove_root(&continuum->candidate, cell, worker->box, &settled));
  if (settled) continuum->streak = 0, *effect = PS_DISPOSED;
  return PS_OK;
}

const ps_technique ps_isolation_technique = {
    .name = "isolation", .kind = PS_REAL_CELLS, .stage = PS_NARROWS, .rank = 2, .run = run};
