// A second look at a lane that words left unknown, in big integers.
#ifndef PS_SOLVE_COMPLETE_SCAN_LARGE_H
#define PS_SOLVE_COMPLETE_SCAN_LARGE_H

#include "solve/complete/scan/block.h"

// Whether the step is surely 0, or undefined, in that lane.
bool ps_large_refutes(ps_lane_block *block, int step, int lane);

#endif
