// Branching on the last two free unknowns of a polynomial equation: y runs along a row, and only
// the values that could give a z become cells.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_ROW_H
#define PS_SOLVE_COMPLETE_DISCRETE_ROW_H

#include "solve/complete/discrete/shape.h"
#include "solve/complete/worker.h"

typedef struct ps_row ps_row;

// One thread's rows, which keep their tables from one use to the next. Starts zeroed.
typedef struct {
  ps_row *first;
  int count;
} ps_rows;

void ps_rows_free(ps_rows *rows);

// y and z are places in the shape's list. *row is NULL if the equation is no polynomial in them.
ps_status ps_rows_find(ps_rows *rows, const ps_problem *problem, const ps_shape *shape, int y,
                       int z, ps_row **row);

typedef enum { PS_ROW_DONE, PS_ROW_TOO_LONG, PS_ROW_DECLINED } ps_row_ending;

// `alone` says that no other unknown is free, so that a pair (y, z) is a whole point.
ps_status ps_row_run(ps_row *row, ps_worker *worker, const ps_cell *cell, bool alone,
                     ps_row_ending *ending);

#endif
