// The state that the parts of an extractor search share.
#ifndef PS_SOLVE_EXTRACTOR_MULTISTART_H
#define PS_SOLVE_EXTRACTOR_MULTISTART_H

#include "solve/accept/gate.h"
#include "solve/accept/root_index.h"
#include "solve/extractor/patience.h"
#include "solve/extractor/starts.h"
#include "solve/newton/process.h"
#include "solve/search.h"

typedef struct {
  int *spare; // the unknowns, as ps_choose_spare lists and counts them
  int open_count, spare_count;
  int swept; // how many of them make up the cells
  uint64_t cells, cell, stride, left;
} ps_sweep;

// How a descent settles the discrete unknowns that the equations can spare.
typedef enum {
  PS_GRADUAL, // they are rounded after a first descent
  PS_DIRECT,  // a random choice of them keep their starting values
  PS_SWEPT,   // the sweep's choice do
} ps_rounding;

typedef struct {
  ps_search *search;
  const ps_problem *problem;
  int m, n, real_count;
  ps_watch watch;    // also stops at the search's limits
  ps_status failure; // of the search's own watch or progress callback
  ps_cursor cursor;
  ps_system *system;
  ps_process process;
  ps_gate *gate;
  ps_lattice *lattices;
  ps_starts starts;
  ps_sweep sweep;
  ps_extractors extractors;
  size_t extracted[PS_MAX_EXTRACTORS]; // the numbers of their roots
  ps_root_index roots_known;
  bool *is_simple; // by root: the gate has isolated it
  size_t simple_capacity;
  ps_coordinate *radius; // of `point`
  double gate_work;      // in estimated nanoseconds
  ps_patience patience;
  double share_done;
  int samples;      // of curves or regions of solutions
  int64_t unwanted; // roots that fail an inequality

  // The run at hand. An unknown that is settled has lo = hi, and its exact value in `point`.
  ps_coordinate *start, *point;
  double *x, *lo, *hi;
  ps_evidence evidence;
  bool leaps; // whether it leaps from its dead ends

  double *resolution; // for each unknown
  int *order;         // of the unknowns
  double *near_x;     // scratch
} ps_multistart;

static inline ps_effort ps_multistart_effort(const ps_multistart *multistart) {
  return (ps_effort){(double)multistart->system->evaluations,
                     (double)multistart->search->stats.starts,
                     multistart->process.step.work + multistart->gate_work};
}

// rounding.c: from `start` toward a solution, settling the discrete unknowns on the way. Sets
// `point` if *arrived.
ps_status ps_descend_and_round(ps_multistart *multistart, double eps0, ps_rounding kind,
                               bool *arrived);
// Lists the discrete unknowns that have several values, *count of them, at random; those with few
// values tend to lead. Returns how many unknowns the equations can spare, at most *count.
int ps_choose_spare(ps_multistart *multistart, int *order, int *count);

// sweep.c: gives the spare unknowns of `start` their next values.
void ps_sweep_start(ps_multistart *multistart);

// record.c
// Sets up `gate` and `roots_known`, once there is a system. Free them after a failure too.
ps_status ps_record_init(ps_multistart *multistart);
void ps_record_free(ps_multistart *multistart);

// record.c: checks `point` and stores it if it is a new solution.
typedef struct {
  enum { PS_NO_ROOT, PS_NEW_ROOT, PS_KNOWN_ROOT } kind;
  size_t root; // its number
} ps_find;
ps_status ps_record(ps_multistart *multistart, ps_find *find);
const ps_coordinate *ps_multistart_root(const ps_multistart *multistart, size_t root);

#endif
