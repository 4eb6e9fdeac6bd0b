// Before a long search, asks once whether residues rule out the whole problem.
#include "solve/complete/technique.h"

#define LONG_SEARCH 1e8 // nanoseconds; the test takes up to a few percent of that

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  (void)cell;
  ps_worker *worker = state;
  if (worker->rival > LONG_SEARCH && worker->solvable == PS_UNSURE)
    worker->solvable = ps_shapes_obstructed(worker->shapes, worker->problem) ? PS_FAILS : PS_HOLDS;
  if (worker->solvable == PS_FAILS) *effect = PS_DISPOSED;
  return PS_OK;
}

const ps_technique ps_obstruction_technique = {"obstruction", PS_DISCRETE_CELLS, PS_NARROWS_SLOWLY,
                                               .run = run};
