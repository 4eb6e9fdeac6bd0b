// Rigorous bounds on the tape's values over a box, and the narrowing of a box by its constraints.
#ifndef PS_EXPR_ENCLOSURE_H
#define PS_EXPR_ENCLOSURE_H

#include "expr/tape.h"
#include "spline/spline.h"

// One thread's workspace. A failure of the prime source shows in cursor->status.
typedef struct {
  const ps_tape *tape;
  ps_cursor *cursor;
  ps_interval *range;   // of each node, over the points where it is defined
  ps_trouble trouble;   // all that the last ps_enclose met
  ps_trouble *troubles; // the same, node by node
  double cost;          // of one ps_enclose, in estimated nanoseconds
  bool *whole;          // the nodes that take only integer values
  bool *narrowed;
  ps_interval *slope_a, *slope_b, *adjoint;
} ps_enclosure;

// is_real[i] is false for an unknown that takes only integers; NULL means that all are real.
ps_status ps_enclosure_init(ps_enclosure *enclosure, const ps_tape *tape, const bool *is_real,
                            ps_cursor *cursor);
void ps_enclosure_free(ps_enclosure *enclosure); // safe when zeroed, and after a failed init

// Fills `range`. False if some node that is not optional is defined nowhere in the box.
bool ps_enclose(ps_enclosure *enclosure, const ps_interval *box);

// After ps_enclose: pushes the constraints back down the tape, so that range[i] of each unknown
// still holds every solution. False if there can be none.
bool ps_enclosure_narrow(ps_enclosure *enclosure);

// After a ps_enclose without trouble in the equations: bounds each operation's slopes.
// They hold between any two points of the box. Given the nodes' ranges at one point, `at_centre`,
// they are tighter and hold only from that point: enough to rule roots out, not to count them.
void ps_enclosure_slopes(ps_enclosure *enclosure, const ps_interval *at_centre);

// After that: adds an equation's slope by each unknown i to adjoint[i], for the caller to clear.
void ps_enclosure_gradient(ps_enclosure *enclosure, int equation);

#endif
