// A call of any function, at a point or over intervals. What the records have in common is here:
// domains, undefined arguments, and the jumps of step functions.
#ifndef PS_EXPR_CALL_H
#define PS_EXPR_CALL_H

#include "expr/function.h"
#include "expr/tape.h"

double ps_call_value(const ps_function *function, const ps_point_call *point); // NaN if undefined

// The range, given the cursor, `x` and `whole`. It leaves `trouble` in the call.
ps_interval ps_function_range(const ps_function *function, ps_interval_call *call);

// Below, `range` and `whole` have an entry for each node of the tape; `whole` may be NULL.
// After a failure of the cursor these claim nothing.

// Over the points where the call is defined. Operands may be empty.
ps_interval ps_call_range(ps_cursor *cursor, ps_node node, const ps_interval *range,
                          const bool *whole, ps_trouble *trouble);

// What is left of operand k, given that the call is defined and lies in y.
ps_interval ps_call_preimage(ps_cursor *cursor, ps_node node, const ps_interval *range,
                             const bool *whole, ps_interval y, int k);

// The slopes by operand k, where there is no trouble and the call has the range y.
// Those by a third operand are always 0.
ps_interval ps_call_slopes(ps_cursor *cursor, ps_node node, const ps_interval *range, ps_interval y,
                           int k);

// Whether the call takes only integer values.
bool ps_call_is_whole(ps_node node, const bool *whole);

#endif
