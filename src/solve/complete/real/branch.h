// What becomes of a real cell that no technique takes.
#ifndef PS_SOLVE_COMPLETE_REAL_BRANCH_H
#define PS_SOLVE_COMPLETE_REAL_BRANCH_H

#include "solve/complete/real/continuum.h"

static inline ps_status ps_continuum_branch(ps_continuum *continuum, ps_cell *cell) {
  return ps_list_push(&continuum->worker->undecided, cell);
}

#endif
