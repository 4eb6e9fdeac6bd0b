// The order of a scan's loops, and its cost.
#ifndef PS_SOLVE_COMPLETE_SCAN_PLAN_H
#define PS_SOLVE_COMPLETE_SCAN_PLAN_H

#include "solve/complete/scan/block.h"

typedef struct {
  int count, order[PS_SCAN_LEVELS]; // the free unknowns, outermost first
  double cost;                      // nanoseconds, or INFINITY if they are too many
} ps_scan_plan;

// It tries other orders than the narrowest first only if that, and `rival`, cost enough to repay
// it.
ps_scan_plan ps_plan_scan(const ps_program *program, const ps_survey *survey, double rival);

#endif
