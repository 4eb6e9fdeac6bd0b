// What the parts of the gate share. The candidate is `point`, and the root lies within `tight`.
#ifndef PS_SOLVE_ACCEPT_WORKSPACE_H
#define PS_SOLVE_ACCEPT_WORKSPACE_H

#include "solve/accept/audit.h"
#include "solve/accept/gate.h"
#include "solve/accept/probe.h"

// As shares of a coordinate's scale. Doubles are asked for no more than SHARP, which leaves 13
// digits. An enclosure that no arithmetic can narrow to TIGHT, or half the digits, is wide.
#define PS_SHARP 0x1p-45
#define PS_TIGHT 0x1p-26

enum {
  PS_EXACT_COST = 10,      // of an exact evaluation, in enclosures
  PS_DEPTH = 72,           // bits beyond ps_precise_span to which a root is followed
  PS_MAX_DEPTH = 4096,     // deeper, that would take seconds
  PS_MAX_PRECISE = 200000, // nodes: a longer tape would take seconds too
};

struct ps_gate {
  const ps_problem *problem;
  ps_cursor *cursor;
  const ps_watch *watch;
  ps_meter meter;
  ps_enclosure enclosure;
  ps_exact *exact;
  ps_mean_value form;
  bool *is_free;
  int rounded_constants; // that a script has computed in doubles
  bool may_be_blurred;   // by those, or by a function that balls know no better than doubles
  bool has_whole_calls;  // only these can rest on the BPSW test

  ps_coordinate *point, *start, *near;
  ps_interval *tight, *box, *leash, *unique, *image, *offsets; // by unknown; the last two by column
  ps_interval *values;                                         // by constraint
  ps_verdict *verdicts;                                        // by constraint
  ps_judgement found;                                          // so far
  ps_verdict is_alone;

  // For ball arithmetic: the root as far as it is known, and a box around that.
  ps_precision wide;
  ps_ball *centre, *around, *gradient;

  // For iterations in doubles.
  ps_probe probe;
  double *x, *lo, *hi, *near_x;

  double *f, *near_f; // by equation
};

// Accounts for an evaluation that costs this many enclosures.
static inline ps_status ps_gate_spend(ps_gate *gate, double enclosures) {
  return gate->meter.spend(gate->meter.context, enclosures * gate->enclosure.cost, true);
}

// The size against which unknown i is measured near x: its own; near 0, the box's, up to 1.
static inline double ps_gate_scale(const ps_gate *gate, int i, double x) {
  const ps_range *range = &gate->problem->ranges[i];
  return ps_max(fabs(x), ps_min(1, range->hi - range->lo));
}

static inline bool ps_gate_can_be_precise(const ps_gate *gate) {
  return gate->problem->tape->node_count <= PS_MAX_PRECISE;
}

// Data that were computed from a model in doubles may disagree by more than their last bits.
static inline bool ps_gate_is_a_fit(const ps_gate *gate) {
  return gate->form.rows > gate->form.columns && 2 * gate->rounded_constants > gate->form.rows;
}

// workspace.c
// Starts on a candidate. Without a box, `tight` is the point.
void ps_gate_take(ps_gate *gate, const ps_coordinate *x, const ps_interval *box);
// Sets `box` to the candidate, give or take a share of each coordinate, and one of its scale.
void ps_gate_surround(ps_gate *gate, double relative, double of_scale, ps_interval *box);
ps_status ps_gate_enclose(ps_gate *gate, const ps_interval *box, bool *defined);
ps_status ps_gate_may_vanish(ps_gate *gate, const ps_interval *box, bool *vanishes);
// Moves the candidate to the plainest numbers in `tight`. False if some are not plain at all.
bool ps_gate_shorten(ps_gate *gate);
// Checks the candidate exactly. If it holds it is proved, and `tight` shrinks to it.
ps_status ps_gate_check(ps_gate *gate, ps_verdict *verdict);
// How far around `centre` ball arithmetic must look, in bits.
ps_status ps_gate_depth(ps_gate *gate, int *depth);
// Sets `centre` to the candidate; or the candidate and `tight` to `around`.
ps_status ps_gate_widen(ps_gate *gate);
void ps_gate_round(ps_gate *gate);
// Completes `found`.
ps_status ps_gate_rule(ps_gate *gate, ps_judgement *judgement);

// standing.c: how the constraints from `first` on stand at the root, in `verdicts` and as a whole.
// From best to worst.
typedef enum { PS_ALL_HOLD, PS_ALL_MAY_HOLD, PS_TOO_CLOSE_TO_CALL, PS_ONE_FAILS } ps_standing;
ps_status ps_gate_stand(ps_gate *gate, int first, ps_standing *standing);
// The same over `around`, for those that doubles have left open.
ps_status ps_gate_stand_precisely(ps_gate *gate, int bits, ps_standing *standing);
// Rules by the standing. An equation that is open counts as holding, if it stands clear of its
// noise.
ps_status ps_gate_conclude(ps_gate *gate, ps_standing standing, bool is_resolved);

// closed_form.c: checks a guess at the root in `tight` exactly. It *is_the_root if it lies in `box`
// and solves the equations.
ps_status ps_gate_try_closed_form(ps_gate *gate, const ps_interval *box, ps_verdict *verdict,
                                  bool *is_the_root);

// proof.c: isolates and judges a simple root near `tight`.
ps_status ps_gate_prove(ps_gate *gate, bool precisely);

// refine.c: narrows the root just isolated in ball arithmetic, as `around`: to a double, or with
// `deeply` to ps_gate_depth. *bits is 0 if it proves to be no solution.
ps_status ps_gate_refine(ps_gate *gate, bool deeply, int *bits, bool *is_resolved);

// The same for linear equations too nearly dependent for doubles, in one step from `tight`. *bits
// is -1 if the root is not isolated.
ps_status ps_gate_eliminate(ps_gate *gate, int *bits);

// polish.c: Newton's method in ball arithmetic from the candidate, within the leash. A root that it
// converges to is `around`. It drowns if the tape's own uncertainty hides the way.
typedef enum { PS_CONVERGES, PS_DIVERGES, PS_DROWNS } ps_polish_ending;
ps_status ps_gate_polish(ps_gate *gate, const ps_interval *leash, ps_polish_ending *ending,
                         int *bits);

// smear.c: judges the candidate by how the equations behave around it in doubles.
ps_status ps_gate_sample(ps_gate *gate);

// identity.c
// Sets `x`, `lo` and `hi` for the probe: to the candidate, and the box or else the problem's.
void ps_gate_load(ps_gate *gate, const ps_interval *box);
// The autoregularized process from x, within `lo` and `hi`.
ps_status ps_gate_descend(ps_gate *gate, double *x, int max_iterations);
// From how many units off the process returns to the candidate, or INFINITY; and how closely.
ps_status ps_gate_leave_and_return(ps_gate *gate, double *units, double *blur);

// callback.c: the callback's residuals at the candidate, which is discrete.
ps_status ps_gate_call(ps_gate *gate, ps_verdict *verdict);
// Audits a call at the candidate; or, if they are given, at floats.
ps_status ps_gate_audit(ps_gate *gate, const double *floats, ps_audit *audit);

#endif
