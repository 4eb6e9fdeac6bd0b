// The tape's values and derivatives at a point, in floating point.
#ifndef PS_EXPR_POINT_H
#define PS_EXPR_POINT_H

#include "expr/function.h"

// One operation on the operands in the call, and its slope by operand k where its value is y.
double ps_node_value(ps_node node, const ps_point_call *call);
double ps_node_slope(ps_node node, const ps_point_call *call);

// One thread's workspace. A failure of the prime source shows in cursor->status.
typedef struct {
  const ps_tape *tape;
  ps_cursor *cursor;
  double *value; // of each node; NaN where it is undefined
  double *slope_a, *slope_b, *adjoint;
} ps_evaluator;

ps_status ps_point_init(ps_evaluator *point, const ps_tape *tape, ps_cursor *cursor);
void ps_point_free(ps_evaluator *point); // safe on a zeroed workspace, and after a failed init

// Constraint i then has the value point->value[tape->constraints[i].node].
void ps_point_evaluate(ps_evaluator *point, const double *x);

// Fills slope_a and slope_b at the last point. The slope by a third operand is always 0.
void ps_point_slopes(ps_evaluator *point);

// The Jacobian of the equations at the last point, row by row. An entry may be infinite where
// the value is finite, as for sqrt at 0.
void ps_point_jacobian(ps_evaluator *point, double *jacobian);

#endif
