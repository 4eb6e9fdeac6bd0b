// One row of a curve: y runs through its range, and z is solved for at the values that a sieve or a
// rough division lets through.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_ROW_H
#define PS_SOLVE_COMPLETE_DISCRETE_ROW_H

#include "solve/complete/discrete/residue_sieve.h"
#include "solve/complete/worker.h"

#define PS_SURVIVOR_COST 150 // nanoseconds to solve for z at a y that the sieve has let through

// It keeps its tables from one run to the next.
typedef struct {
  const ps_shape *shape;
  ps_curve curve;
  bool usable; // the curve has few enough monomials
  ps_residue_sieve *sieve;
  double sieved, survivors; // values of y, in all runs so far
  ps_arena arena, scratch;
} ps_row;

ps_status ps_row_new(const ps_shape *shape, int y, int z, ps_row **row);
void ps_row_free(ps_row *row);

// Nothing has been done unless the row is done.
typedef enum { PS_ROW_DONE, PS_ROW_TOO_LONG, PS_ROW_DECLINED } ps_row_ending;

// y and z must be the equation's only free unknowns.
ps_status ps_row_run(ps_row *row, ps_worker *worker, const ps_cell *cell, ps_row_ending *ending);

#endif
