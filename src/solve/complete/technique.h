// One way to narrow, split or finish a cell. Every technique is sound by itself: what it reports
// and what it leaves on the stack hold all the cell's solutions. So the estimates that choose among
// them affect only the time, and any that is not `essential` can be switched off.
#ifndef PS_SOLVE_COMPLETE_TECHNIQUE_H
#define PS_SOLVE_COMPLETE_TECHNIQUE_H

#include "solve/complete/worker.h"

// A cell is discrete while an integer or prime unknown is free, and real after that.
typedef enum { PS_DISCRETE_CELLS, PS_REAL_CELLS } ps_cell_kind;

// Techniques that narrow run first, in this order. Then the cheapest that branches takes the cell.
typedef enum { PS_PROPAGATES, PS_NARROWS, PS_NARROWS_SLOWLY, PS_BRANCHES } ps_stage;

typedef enum {
  PS_DECLINED, // the cell and the stack are as they were
  PS_NARROWED, // the cell has shrunk in place
  PS_DISPOSED, // it is refuted, searched, set aside, or replaced by parts on the stack
} ps_effect;

typedef struct {
  const char *name;
  ps_cell_kind kind;
  ps_stage stage;
  bool essential;

  // Once for each thread. Leaves *state NULL if the problem has nothing for this technique.
  ps_status (*open)(ps_worker *worker, void **state);
  void (*close)(void *state);

  // Estimated nanoseconds, or INFINITY if it does not apply. One that branches gives the time to
  // be done with the whole cell, parts included. This is asked of every cell, so it must be quick.
  double (*cost)(void *state, const ps_cell *cell);
  ps_status (*run)(void *state, ps_cell *cell, ps_effect *effect);
} ps_technique;

#endif
