// Nested loops over a cell's free unknowns, each a block at a time.
#ifndef PS_SOLVE_COMPLETE_SCAN_LOOPS_H
#define PS_SOLVE_COMPLETE_SCAN_LOOPS_H

#include "solve/complete/scan/plan.h"

typedef struct ps_loops ps_loops;

ps_loops *ps_loops_new(const ps_program *program, ps_worker *worker); // NULL without memory
void ps_loops_free(ps_loops *loops);

// Proposes the points that pass every check. After some milliseconds it stops and pushes what is
// left, so that other threads and techniques get their turn.
ps_status ps_loops_run(ps_loops *loops, const ps_cell *cell, const ps_scan_plan *plan);

#endif
