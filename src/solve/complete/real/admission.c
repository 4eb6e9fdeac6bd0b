// Intervals cannot confirm a constraint on discrete unknowns alone, so it is checked exactly before
// any real root is sought beside them.
#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_worker *worker = state;
  ps_verdict verdict;
  PS_TRY(ps_continuum_admits(worker->continuum, cell, &verdict));
  if (verdict != PS_HOLDS) *effect = PS_DISPOSED;
  return verdict == PS_UNSURE ? ps_list_push(&worker->undecided, cell) : PS_OK;
}

const ps_technique ps_admission_technique = {.name = "admission",
                                             .kind = PS_REAL_CELLS,
                                             .stage = PS_NARROWS,
                                             .rank = -1,
                                             .essential = true,
                                             .run = run};
