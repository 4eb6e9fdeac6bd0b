// Finds a root in a box that cannot be settled: exact, or as near as rounding can tell.
#include "solve/accept/workspace.h"

enum { MAX_ITERATIONS = 200 };
#define WIDEST_DIP 0.01 // relative to the root, or absolute below 1

// Makes the point that the Newton process reached the candidate, and `box`.
static void box_the_point(ps_gate *gate, const ps_interval *cluster) {
  ps_gate_choose(gate, false);
  for (int i = 0; i < gate->problem->unknown_count; i++)
    gate->box[i] = gate->is_free[i] ? ps_just(gate->x[i]) : cluster[i];
}

// Could every equation be zero in `box`? One whose terms underflow counts as *faint.
static ps_status may_vanish(ps_gate *gate, bool *vanishes, bool *faint) {
  PS_TRY(ps_gate_enclose(gate, gate->box, vanishes));
  *faint = false;
  for (int r = 0; *vanishes && r < gate->form.rows; r++) {
    int node = gate->problem->tape->constraints[gate->form.equation[r]].node;
    double size = ps_magnitude(gate->enclosure.range[node]);
    *vanishes = ps_holds(gate->enclosure.range[node], 0);
    *faint |= size > 0 && size < 0x1p-950;
  }
  return PS_OK;
}

ps_status ps_gate_seek(ps_gate *gate, const ps_coordinate *x, const ps_interval *box,
                       ps_judgement *judgement) {
  bool vanishes = true, faint;
  ps_gate_take(gate, x, box);
  PS_TRY(ps_gate_descend(gate, 0.5, MAX_ITERATIONS));
  box_the_point(gate, box);
  if (gate->report.ending != PS_NEWTON_ROOT) PS_TRY(may_vanish(gate, &vanishes, &faint));
  *judgement = (ps_judgement){.ruling = PS_UNSETTLED};
  if (vanishes) PS_TRY(ps_gate_box(gate, gate->point, gate->box, judgement));
  if (vanishes && !judgement->isolated) judgement->ruling = PS_PLAUSIBLE;
  return PS_OK;
}

static bool is_narrower_than(const ps_gate *gate, const ps_interval *cluster, double share,
                             double floor) {
  for (int j = 0; j < gate->form.columns; j++) {
    ps_interval side = cluster[gate->form.unknown[j]];
    if (!(ps_width(side) <= share * ps_max(floor, ps_magnitude(side)))) return false;
  }
  return true;
}

// A root that cannot be placed better than by its cluster is on the edge if that small cluster is.
static bool is_small_and_on_edge(const ps_gate *gate, const ps_interval *cluster) {
  bool on_edge = false;
  for (int j = 0; j < gate->form.columns; j++) {
    ps_range range = gate->problem->ranges[gate->form.unknown[j]];
    ps_interval side = cluster[gate->form.unknown[j]];
    if (ps_width(side) > 1e-4 * range.hi - 1e-4 * range.lo) return false;
    on_edge |= side.lo <= range.lo || side.hi >= range.hi;
  }
  return on_edge;
}

// Do the equations come out of the noise a little way off, along one column and in one direction?
// The noise may reach further than the cluster, which exact arithmetic has trimmed.
static ps_status rises(ps_gate *gate, const ps_interval *cluster, int column, int direction,
                       bool *rose) {
  int i = gate->form.unknown[column];
  double scale = ps_max(1, fabs(gate->x[i]));
  double step = 2 * ps_width(cluster[gate->form.unknown[column]]) + 0x1p-30 * scale;
  bool vanishes = true, faint;
  while (vanishes && step < 4 * WIDEST_DIP * scale) {
    box_the_point(gate, cluster);
    gate->box[i] = ps_sum(gate->box[i], ps_just(direction * step));
    PS_TRY(may_vanish(gate, &vanishes, &faint));
    step *= 4;
  }
  *rose = !vanishes;
  return PS_OK;
}

// Rounding also makes zeros where a function levels off, as 1 - exp(-x) does at 1, or underflows.
// A root differs in that the equations rise on all sides of it.
static ps_status is_a_dip(ps_gate *gate, const ps_interval *cluster, bool *dip) {
  bool vanishes, faint;
  box_the_point(gate, cluster);
  PS_TRY(may_vanish(gate, &vanishes, &faint));
  *dip = !faint && is_narrower_than(gate, cluster, WIDEST_DIP, 1);
  for (int k = 0; *dip && k < 2 * gate->form.columns; k++)
    PS_TRY(rises(gate, cluster, k / 2, k % 2 == 0 ? 1 : -1, dip));
  return PS_OK;
}

static void surround_candidate(ps_gate *gate) {
  for (int j = 0; j < gate->form.columns; j++) {
    int i = gate->form.unknown[j];
    gate->tight[i] = ps_widened(ps_just(gate->point[i].real), 4 * DBL_EPSILON);
  }
}

// The root may lie anywhere in the cluster. So no strict inequality may end there; nor a hole, as
// sin(x)/x = 1 has at 0.
static ps_status is_believable(ps_gate *gate, const ps_interval *cluster, bool *believable) {
  ps_standing standing;
  ps_gate_take(gate, gate->point, cluster);
  PS_TRY(ps_gate_standing(gate, &standing));
  *believable = standing <= PS_ON_BORDER;
  surround_candidate(gate);
  if (*believable && !is_narrower_than(gate, cluster, 0x1p-44, 0))
    PS_TRY(ps_gate_standing(gate, &standing));
  *believable &= standing <= PS_ON_BORDER;
  return *believable ? is_a_dip(gate, cluster, believable) : PS_OK;
}

ps_status ps_gate_cluster(ps_gate *gate, const ps_coordinate *x, const ps_interval *cluster,
                          ps_judgement *judgement) {
  static const double starts[] = {0.5, 0, 1}; // the middle may lie past the end of the domain
  ps_gate_take(gate, x, cluster);
  gate->report.ending = PS_NEWTON_UNDEFINED;
  for (int k = 0; k < 3 && gate->report.ending == PS_NEWTON_UNDEFINED; k++)
    PS_TRY(ps_gate_descend(gate, starts[k], MAX_ITERATIONS));

  ps_verdict verdict;
  bool on_edge = is_small_and_on_edge(gate, cluster), believable;
  ps_gate_choose(gate, true);
  PS_TRY(ps_gate_check(gate, &verdict));
  surround_candidate(gate);
  if (verdict == PS_HOLDS) gate->report.residual = 0;
  *judgement = ps_gate_rule(gate, verdict == PS_HOLDS ? PS_PROVED : PS_UNSETTLED, false, on_edge);
  if (verdict == PS_HOLDS || gate->report.ending == PS_NEWTON_UNDEFINED) return PS_OK;

  box_the_point(gate, cluster);
  PS_TRY(ps_gate_box(gate, gate->point, gate->box, judgement));
  if (judgement->isolated) return PS_OK;
  box_the_point(gate, cluster);
  PS_TRY(is_believable(gate, cluster, &believable));
  *judgement = ps_gate_rule(gate, believable ? PS_PLAUSIBLE : PS_UNSETTLED, false, on_edge);
  return PS_OK;
}
