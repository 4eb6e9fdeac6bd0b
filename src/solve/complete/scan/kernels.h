// One step over the lanes of its operands, which are evaluated and filled.
#ifndef PS_SOLVE_COMPLETE_SCAN_KERNELS_H
#define PS_SOLVE_COMPLETE_SCAN_KERNELS_H

#include "solve/complete/scan/column.h"
#include "solve/complete/scan/tables.h"

// y starts with the operands' flaws, and a kernel sets its values and its size.
typedef struct {
  int op, arity, count;
  const ps_column *x[PS_MAX_OPERANDS];
  ps_column *y;
  ps_tables *tables;
} ps_operation;

// For narrow operands. False if the step has no such loop, or its values may not be narrow.
bool ps_narrow_kernel(const ps_operation *o);

// For any step and any operands, lane by lane in 128 bits.
void ps_wide_kernel(const ps_operation *o);

#endif
