// One thread of a complete search, and the moves that every kind of branching is made of.
#ifndef PS_SOLVE_COMPLETE_WORKER_H
#define PS_SOLVE_COMPLETE_WORKER_H

#include "expr/enclosure.h"
#include "solve/accept/gate.h"
#include "solve/complete/cell.h"
#include "solve/complete/prime_map.h"
#include "solve/complete/survey.h"
#include "solve/search.h"

// A solution on its way to the search's store. After the point's coordinates come as many radii,
// which say how far each real coordinate may be from the truth.
typedef struct {
  ps_evidence evidence;
  ps_coordinate x[];
} ps_find;

static inline size_t ps_find_size(const ps_problem *problem) {
  return sizeof(ps_find) + 2 * (size_t)problem->unknown_count * sizeof(ps_coordinate);
}

// It must not move once it is set up.
typedef struct {
  const ps_problem *problem;
  const ps_list *region;
  const ps_shapes *shapes;
  ps_watch watch; // takes away the finds, and says when to stop

  ps_survey survey;               // of the present cell, if it is discrete
  double rival;                   // the least cost for it, among the techniques not yet tried
  struct ps_continuum *continuum; // what the techniques for real cells share

  ps_list stack, undecided, finds;
  size_t batch;   // of finds, that may gather before the watch is polled
  int64_t *tally; // or NULL; else solutions are only counted, and may be added here unreported
  int64_t evaluations, allowance, starts, iterations;
  // Costs are estimated, in nanoseconds, and not measured: so a search repeats exactly.
  double work, next_poll, evaluation_cost;

  ps_cursor cursor;
  ps_enclosure enclosure;
  ps_exact *exact;
  ps_gate *gate;
  ps_prime_map primes;
  ps_interval *box;     // scratch
  ps_coordinate *point; // scratch
} ps_worker;

// The worker must be zeroed. After a failure it still needs ps_worker_free.
ps_status ps_worker_init(ps_worker *worker, const ps_problem *problem, const ps_list *region,
                         const ps_shapes *shapes, ps_watch watch);
void ps_worker_free(ps_worker *worker);

#define PS_POLL_INTERVAL 2e4 // nanoseconds: a poll then costs well under 1%

// Accounts for work, and polls the watch now and then.
static inline ps_status ps_worker_spend(ps_worker *worker, double nanoseconds) {
  worker->work += nanoseconds;
  if (worker->work < worker->next_poll) return PS_OK;
  worker->next_poll = worker->work + PS_POLL_INTERVAL;
  return ps_poll(&worker->watch);
}

// The same, before an evaluation of the system.
static inline ps_status ps_worker_evaluates(ps_worker *worker, double nanoseconds) {
  if (worker->evaluations >= worker->allowance) worker->next_poll = 0;
  PS_TRY(ps_worker_spend(worker, nanoseconds));
  worker->evaluations++;
  return PS_OK;
}

// The two above, for code that knows no worker.
ps_meter ps_worker_meter(ps_worker *worker);

// ps_enclose, counted. The result is in worker->enclosure.
ps_status ps_worker_enclose(ps_worker *worker, const ps_interval *box, bool *defined);

// Fills worker->box from the cell, and worker->point from its lower corner.
void ps_worker_load(ps_worker *worker, const ps_cell *cell);

// Narrows the cell by its constraints, for as long as that pays. *alive is false if it is empty.
ps_status ps_worker_contract(ps_worker *worker, ps_cell *cell, bool *alive);

// Narrows a side of discrete unknown i to members of its domain. False if it holds none.
bool ps_worker_snap(ps_worker *worker, int i, ps_side *side);

// Adds to `list` a copy of the cell with another side i.
ps_status ps_push_child(ps_list *list, const ps_cell *cell, int i, ps_side side);

// Adds the two halves of a cell along discrete unknown i, the lower one on top.
ps_status ps_worker_bisect(ps_worker *worker, const ps_cell *cell, int i, ps_list *list);

// Pushes parts that lead to fixing discrete unknown i: its values if they are few, or else halves.
ps_status ps_worker_split(ps_worker *worker, const ps_cell *cell, int i);

// Takes worker->point to the gate, and reports it or sets it aside as undecided.
ps_status ps_worker_try_point(ps_worker *worker);

// Whether the listed unknowns have members of their domains in worker->point; -1 stands for none.
bool ps_worker_are_members(ps_worker *worker, const int *unknowns, int count);

// Fixes the listed unknowns at their values in worker->point. If they are `all`
// the free ones that is a point to try, and otherwise a cell to push.
ps_status ps_worker_take(ps_worker *worker, const ps_cell *cell, const int *unknowns, int count,
                         bool all);

// `radius` is NULL for an exact point.
ps_status ps_worker_report(ps_worker *worker, const ps_coordinate *x, const double *radius,
                           ps_evidence evidence);

#endif
