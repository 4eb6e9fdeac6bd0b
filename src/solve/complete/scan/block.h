// A program's values at many points at once. The unknowns have levels, as in nested loops: the
// innermost one that is set has a value in each lane, and the outer ones have one value. A step is
// evaluated when it is asked for, and kept until an unknown that it uses changes.
#ifndef PS_SOLVE_COMPLETE_SCAN_BLOCK_H
#define PS_SOLVE_COMPLETE_SCAN_BLOCK_H

#include "solve/complete/scan/column.h"
#include "solve/complete/scan/tables.h"

enum { PS_SCAN_LEVELS = 6 }; // free unknowns; level 0 is that of the fixed ones

typedef struct {
  const ps_program *program;
  ps_tables tables;                                        // with the worker, and the status
  ps_column *columns;                                      // by step, and then a spare one
  ps_interval *ranges;                                     // scratch, by step
  uint64_t moduli[PS_SCAN_LANES], naturals[PS_SCAN_LANES]; // scratch, for residues
  ps_arithmetic arithmetic;                                // scratch, for large values
  struct {
    uint64_t stamp;
    int count;
  } levels[PS_SCAN_LEVELS + 1];
  uint64_t clock; // for the stamps
} ps_lane_block;

// It must be zeroed. After a failure it still needs ps_block_free.
ps_status ps_block_init(ps_lane_block *block, const ps_program *program, ps_worker *worker);
void ps_block_free(ps_lane_block *block);

// Gives order[k] the level k + 1, and the other unknowns their values in worker->point.
void ps_block_arrange(ps_lane_block *block, const int *order, int count);

// Sets an unknown to rising values, after which those of deeper levels must be set afresh.
void ps_block_set(ps_lane_block *block, int unknown, const int64_t *values, int count);

const ps_column *ps_block_evaluate(ps_lane_block *block, int step);
bool ps_block_single(ps_lane_block *block, int step, ps_int128 *value); // lane 0, if it is known

// Evaluates no more than it takes to bound a sum, product, power or factorial.
double ps_block_bound(ps_lane_block *block, int step);
// As ps_block_evaluate, with a single value copied to `count` lanes.
const ps_column *ps_block_filled(ps_lane_block *block, int step, int count);

// Bounds on a polynomial in one unknown, while those of outer levels are set.
ps_interval ps_block_range(ps_lane_block *block, int step, int unknown, ps_interval x);

static inline bool ps_is_reducible(int op) {
  return (op >= PS_STEP_ADD && op <= PS_STEP_POWER) || op == PS_STEP_CONSTANT ||
         op == PS_FN_factorial;
}

#endif
