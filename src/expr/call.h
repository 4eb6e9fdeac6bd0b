// A call of any function over intervals. `range` and `whole` have an entry for each node of the
// tape; `whole` may be NULL. After a failure of the cursor these claim nothing.
#ifndef PS_EXPR_CALL_H
#define PS_EXPR_CALL_H

#include "expr/function.h"
#include "expr/tape.h"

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
