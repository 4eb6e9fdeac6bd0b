// Turns a tape into a program on integers.
#ifndef PS_SOLVE_COMPLETE_SCAN_LOWERING_H
#define PS_SOLVE_COMPLETE_SCAN_LOWERING_H

#include "solve/complete/scan/program.h"

// Adds a check for each constraint. PS_OUT_OF_RANGE if the program would be too long.
ps_status ps_lower(ps_program *program, const ps_problem *problem);

#endif
