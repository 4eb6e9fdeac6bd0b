// The boxes that a complete search works on.
#ifndef PS_SOLVE_COMPLETE_CELL_H
#define PS_SOLVE_COMPLETE_CELL_H

#include "base/list.h"
#include "solve/problem.h"

// The ends of one unknown's range. Those of a discrete unknown are members of its domain.
typedef struct {
  ps_coordinate lo, hi;
} ps_side;

typedef struct {
  double share;      // of the whole search, for the progress report
  double grain;      // handed from thread to thread: see real/branch.c
  double paving_bar; // the cost must fall below this to be paved again: see discrete/paving.c
  float effort[8];   // what the real techniques have learnt, handed over with the grain
  int cubes;         // that the next paving may use
  bool near_pole;    // it was cut from a small cell that holds one
  ps_side side[];
} ps_cell;

static inline size_t ps_cell_size(const ps_problem *problem) {
  return sizeof(ps_cell) + (size_t)problem->unknown_count * sizeof(ps_side);
}

// Where a real side is cut: not in the middle, where roots like to be.
#define PS_REAL_CUT 0.4871

static inline ps_side ps_real_side(ps_interval x) {
  return (ps_side){{.real = x.lo}, {.real = x.hi}};
}

static inline ps_side ps_discrete_side(int64_t first, int64_t last) {
  return (ps_side){{.integer = first}, {.integer = last}};
}

static inline ps_interval ps_side_range(ps_side side, bool is_real) {
  if (is_real) return (ps_interval){side.lo.real, side.hi.real};
  return ps_from_integers(side.lo.integer, side.hi.integer);
}

// Of a discrete side.
static inline uint64_t ps_side_span(ps_side side) {
  return (uint64_t)side.hi.integer - (uint64_t)side.lo.integer;
}

// The integer `offset` past the start of a discrete side.
static inline int64_t ps_side_at(ps_side side, uint64_t offset) {
  return (int64_t)((uint64_t)side.lo.integer + offset);
}

// The integers residue + k period, with residue < period. A period of 0 stands for none at all.
typedef struct {
  uint64_t residue, period;
} ps_congruence;

// A real unknown that the box leaves room to move.
static inline bool ps_is_continuous(const ps_problem *problem, int i) {
  return problem->is_real[i] && problem->ranges[i].lo < problem->ranges[i].hi;
}

static inline bool ps_has_free_discrete(const ps_problem *problem, const ps_cell *cell) {
  for (int i = 0; i < problem->unknown_count; i++)
    if (!problem->is_real[i] && ps_side_span(cell->side[i]) > 0) return true;
  return false;
}

static inline int ps_count_continuous(const ps_problem *problem) {
  int count = 0;
  for (int i = 0; i < problem->unknown_count; i++) count += ps_is_continuous(problem, i);
  return count;
}

#endif
