// Before a long search, asks once whether residues rule out the whole problem.
#include "base/memory.h"
#include "solve/complete/discrete/local/obstruction.h"
#include "solve/complete/technique.h"

#define LONG_SEARCH 1e8 // nanoseconds; the test takes up to a few percent of that

typedef struct {
  ps_worker *worker;
  bool asked, found;
} inquiry;

static ps_status open_inquiry(ps_worker *worker, void **state) {
  inquiry *q = *state = PS_NEW(inquiry, 1);
  if (q == NULL) return PS_NO_MEMORY;
  q->worker = worker;
  return PS_OK;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  (void)cell;
  inquiry *q = state;
  if (q->worker->rival > LONG_SEARCH && !q->asked) {
    PS_TRY(ps_problem_obstructed(q->worker->problem, &q->worker->enclosure, &q->found));
    q->asked = true;
    *effect = PS_NARROWED; // so that the enclosure is that of the cell again
  }
  if (q->found) *effect = PS_DISPOSED;
  return PS_OK;
}

const ps_technique ps_obstruction_technique = {"obstruction",     PS_DISCRETE_CELLS,
                                               PS_NARROWS_SLOWLY, .open = open_inquiry,
                                               .close = free,     .run = run};
