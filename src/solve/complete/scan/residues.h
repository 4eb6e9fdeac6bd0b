// A block's sums, products, powers and factorials modulo a word, however large they are.
#ifndef PS_SOLVE_COMPLETE_SCAN_RESIDUES_H
#define PS_SOLVE_COMPLETE_SCAN_RESIDUES_H

#include "solve/complete/scan/block.h"

// The step modulo 1 <= modulus < 2^63, in the values of a column that lasts until the next call.
const ps_column *ps_block_residues(ps_lane_block *block, int step, uint64_t modulus, int count);

// Evaluates a step that needs only residues of an operand too large to hold. Else false.
bool ps_by_residues(ps_lane_block *block, const ps_step *step, ps_column *y, int count);

#endif
