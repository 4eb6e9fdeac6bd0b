// The constraints that are linear in a cell's free unknowns, as a coset.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_LATTICE_SYSTEM_H
#define PS_SOLVE_COMPLETE_DISCRETE_LATTICE_SYSTEM_H

#include "expr/linear_form.h"
#include "solve/complete/discrete/lattice/coset.h"

typedef struct {
  ps_worker *worker;
  ps_arena arena;
  ps_linear_form form;
  uint8_t *degree; // by node: 0, 1, or more for one that is not linear
  int *sole;       // by node: its one free unknown, or -1 if it has several
  bool *varies;

  // Of constraints in several free unknowns, as ps_linear_system_survey last found them.
  int equations, inequalities, other_equations, others;

  // Set by ps_linear_system_read. The coset's first forms are these unknowns, less their lower
  // ends.
  int unknown_count, *unknowns;
  int *column; // by unknown: its place among those, or -1
} ps_linear_system;

// It must be zeroed. After a failure it still needs ps_linear_system_free.
ps_status ps_linear_system_init(ps_linear_system *system, ps_worker *worker);
void ps_linear_system_free(ps_linear_system *system);

// Counts the constraints by their structure alone, in one quick pass. NULL leaves all unknowns
// free.
void ps_linear_system_survey(ps_linear_system *system, const ps_cell *cell);

// After a survey of the cell. Constraints whose numbers are not rational are left out.
// The coset lasts until the next call.
ps_status ps_linear_system_read(ps_linear_system *system, const ps_cell *cell, ps_coset *coset);

#endif
