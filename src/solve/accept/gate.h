// The one gate between the searches, which only propose, and the result. Of a candidate it rules:
//   proved     a solution lies in `box`, by exact arithmetic or by an interval test;
//   plausible  every constraint holds there as far as the arithmetic can tell, without a proof;
//   refuted    it is no solution;
//   undecided  none of these could be shown. It may go to `undecided`, never into the result.
#ifndef PS_SOLVE_ACCEPT_GATE_H
#define PS_SOLVE_ACCEPT_GATE_H

#include "expr/mean_value.h"
#include "solve/search.h"

typedef enum { PS_REFUTED, PS_UNSETTLED, PS_PLAUSIBLE, PS_PROVED } ps_ruling;

// The arrays last until the gate's next call.
typedef struct {
  ps_ruling ruling;
  bool isolated; // the ruling covers all of the box that was given: it has no other solution
  const ps_coordinate *point;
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
ps_status ps_gate_root(ps_gate *gate, const ps_coordinate *x, ps_judgement *judgement);

// A small box, with the discrete values of x. Undecided unless it can isolate a simple root.
ps_status ps_gate_box(ps_gate *gate, const ps_coordinate *x, const ps_interval *box,
                      ps_judgement *judgement);

// The same, from the point that a descent within the box reaches. Plausible means only that the
// equations vanish there.
ps_status ps_gate_seek(ps_gate *gate, const ps_coordinate *x, const ps_interval *box,
                       ps_judgement *judgement);

// One root of a box that a search could not take apart, as around a multiple root.
ps_status ps_gate_cluster(ps_gate *gate, const ps_coordinate *x, const ps_interval *cluster,
                          ps_judgement *judgement);

// Whether a root of the equations, with a relative uncertainty `blur`, meets the other constraints.
ps_status ps_gate_conditions(ps_gate *gate, const ps_coordinate *x, double blur, bool *hold);

#endif
