// One way to narrow, split or finish a cell. Every technique is sound by itself: what it reports
// and what it leaves on the stack hold all the cell's solutions, each once. So the estimates that
// choose among them affect only the time, and any that is not `essential` can be switched off.
#ifndef PS_SOLVE_COMPLETE_TECHNIQUE_H
#define PS_SOLVE_COMPLETE_TECHNIQUE_H

#include "solve/complete/worker.h"

// A cell is discrete while an integer or prime unknown is free, and real after that.
typedef enum { PS_DISCRETE_CELLS = 1, PS_REAL_CELLS = 2, PS_ALL_CELLS = 3 } ps_cell_kind;

typedef enum {
  PS_PROPAGATES,     // runs on every cell
  PS_NARROWS,        // runs on what is left of it, and may read worker->survey
  PS_NARROWS_SLOWLY, // may also read worker->rival, to see whether it is worth its time
  PS_BRANCHES,       // the cheapest takes the cell; if it declines, the next does
} ps_stage;

typedef enum {
  PS_DECLINED, // nothing is reported or pushed, though a real cell may be trimmed; the default
  PS_NARROWED, // the cell may have shrunk; past PS_PROPAGATES, enough to start the list again
  PS_DISPOSED, // it is refuted, searched, set aside, or replaced by parts on the stack
} ps_effect;

typedef struct {
  const char *name;
  ps_cell_kind kind;
  ps_stage stage;
  int rank; // lower ones go first within a stage, and win a tie
  bool essential;

  // Once for each thread. Leaves *state NULL if the problem has nothing for this technique.
  // Without `open` the state is the worker. `close` also follows a failure, if there is a state.
  ps_status (*open)(ps_worker *worker, void **state);
  void (*close)(void *state);

  // For PS_BRANCHES: nanoseconds to be done with the whole cell, or INFINITY if it does not apply.
  // One that needs other unknowns fixed counts all their values, and runs by splitting one of them.
  // One that solves a single equation adds ps_cost_of_matches. Every cell asks, so it must be
  // quick: it may give up on seeing that it cannot beat worker->rival, the least cost so far.
  double (*cost)(void *state, const ps_cell *cell);
  ps_status (*run)(void *state, ps_cell *cell, ps_effect *effect);
} ps_technique;

#endif
