// The one gate between the searches, which only propose, and the result. Of a candidate it rules:
//   proved     a solution lies in a tight `box`, by exact arithmetic or by an interval test;
//   plausible  in a tight `box` every constraint holds as far as the widest arithmetic at hand can
//              tell, and that is far more finely than the constraint varies;
//   refuted    it is no solution;
//   unsettled  none of these was shown. It may go to `undecided`, never into the result.
// A ruling depends on the problem and the candidate alone.
#ifndef PS_SOLVE_ACCEPT_GATE_H
#define PS_SOLVE_ACCEPT_GATE_H

#include "expr/mean_value.h"
#include "solve/search.h"

typedef enum { PS_REFUTED, PS_UNSETTLED, PS_PLAUSIBLE, PS_PROVED } ps_ruling;

// The arrays last until the gate's next call.
typedef struct {
  ps_ruling ruling;
  bool isolated;   // no other solution lies in the box that was given, nor close to `box`
  bool is_root;    // of the equations, though it may fail another constraint
  bool is_smeared; // rounding hides where it is: another candidate may give another point
  const ps_coordinate *point; // in the problem's box
  const ps_interval *box;
  ps_evidence evidence;
} ps_judgement;

typedef struct ps_gate ps_gate; // one thread's workspace; with a callback, the calling thread's

// NULL without memory. The meter hears of every evaluation.
ps_gate *ps_gate_new(const ps_problem *problem, ps_cursor *cursor, const ps_watch *watch,
                     ps_meter meter);
void ps_gate_free(ps_gate *gate);

// Exactly the point x. A callback's zeros are at best plausible, and need a discrete problem.
ps_status ps_gate_point(ps_gate *gate, const ps_coordinate *x, ps_judgement *judgement);

// The constraints of the tape that hold no continuous unknown, at the discrete values of x.
ps_status ps_gate_discrete(ps_gate *gate, const ps_coordinate *x, ps_verdict *verdict);

// The point where an iteration has ended, which lies in the problem's box. It may be moved.
// Unless `isolated` is set, refuted means only that no root was found from there.
ps_status ps_gate_root(ps_gate *gate, const ps_coordinate *x, ps_judgement *judgement);

// After ps_gate_root has found a root: is it alone, as against a point of a curve?
ps_status ps_gate_is_alone(ps_gate *gate, bool *alone);

// Does rounding smear x and a known root into one?
ps_status ps_gate_is_same(ps_gate *gate, const ps_coordinate *x, const ps_coordinate *root,
                          bool *same);

// The rest take a box of a tape's problem, with discrete values x that ps_gate_discrete has passed.

// Tries to isolate a simple root in a neighbourhood of a small box.
ps_status ps_gate_box(ps_gate *gate, const ps_coordinate *x, const ps_interval *box,
                      ps_judgement *judgement);

// The same in ball arithmetic, for a box of any size. If it is not `isolated`, it may be narrowed.
ps_status ps_gate_box_precisely(ps_gate *gate, const ps_coordinate *x, const ps_interval *box,
                                ps_judgement *judgement);

// A quick look, from where a descent within the box ends. `is_root` is then only a guess.
ps_status ps_gate_seek(ps_gate *gate, const ps_coordinate *x, const ps_interval *box,
                       ps_judgement *judgement);

// One root of a box that a search could not take apart, as around a multiple root.
ps_status ps_gate_cluster(ps_gate *gate, const ps_coordinate *x, const ps_interval *cluster,
                          ps_judgement *judgement);

#endif
