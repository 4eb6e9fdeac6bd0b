// What the parts of the gate share. The candidate is `point`, and the root lies within `tight`.
#ifndef PS_SOLVE_ACCEPT_WORKSPACE_H
#define PS_SOLVE_ACCEPT_WORKSPACE_H

#include "solve/accept/gate.h"
#include "solve/newton/newton.h"

struct ps_gate {
  const ps_problem *problem;
  ps_cursor *cursor;
  const ps_watch *watch;
  ps_meter meter;
  ps_enclosure enclosure;
  ps_exact *exact;
  ps_mean_value form;
  ps_newton *newton; // made when first needed
  ps_newton_report report;
  ps_coordinate *point, *near;
  ps_interval *tight, *image, *box, *at_point;
  double *x, *lo, *hi, *spread;
  bool *is_free;

  // For a callback.
  double *f, *float_f, *near_f, *term_size, *least_change, *typical_f;
  ps_verdict whole_valued; // whether its residuals are whole numbers on the lattice
};

enum { EXACT_COST = 10 }; // of an exact evaluation, in enclosures

// Accounts for an evaluation that costs this many enclosures.
static inline ps_status ps_gate_spend(ps_gate *gate, double enclosures) {
  return gate->meter.spend(gate->meter.context, enclosures * gate->enclosure.cost, true);
}

// workspace.c
ps_status ps_gate_enclose(ps_gate *gate, const ps_interval *box, bool *defined);
ps_status ps_gate_check(ps_gate *gate, ps_verdict *verdict); // the candidate, exactly
void ps_gate_take(ps_gate *gate, const ps_coordinate *x, const ps_interval *box);
// Runs the autoregularized process within `tight`, from a fraction of the way along its diagonal.
// The point that it reaches is left in `x`.
ps_status ps_gate_descend(ps_gate *gate, double from, int max_iterations);
// Makes `x` the candidate. With `shorten`, a plain number in `tight` is preferred, so that a root
// such as 0 or 1/2 comes out as itself.
void ps_gate_choose(ps_gate *gate, bool shorten);
// How the constraints stand over `tight`, from best to worst. An equation holds if it may.
typedef enum { PS_ALL_HOLD, PS_ON_BORDER, PS_STRICT_ON_BORDER, PS_ONE_FAILS } ps_standing;
ps_status ps_gate_standing(ps_gate *gate, ps_standing *standing);
ps_judgement ps_gate_rule(ps_gate *gate, ps_ruling ruling, bool isolated, bool on_edge);

// callback.c: the callback's residuals at the candidate, which is discrete.
ps_status ps_gate_call(ps_gate *gate, ps_verdict *verdict);

#endif
