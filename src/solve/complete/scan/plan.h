// The order of a scan's loops, and its cost.
#ifndef PS_SOLVE_COMPLETE_SCAN_PLAN_H
#define PS_SOLVE_COMPLETE_SCAN_PLAN_H

#include "solve/complete/scan/block.h"

typedef struct {
  int count, order[PS_SCAN_LEVELS]; // the free unknowns, outermost first
  double cost;                      // nanoseconds, or INFINITY if they are too many
} ps_scan_plan;

ps_scan_plan ps_plan_scan(const ps_program *program, const ps_survey *survey);

#endif
