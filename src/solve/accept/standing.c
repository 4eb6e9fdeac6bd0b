// How the constraints stand over the enclosure of a root.
#include "solve/accept/workspace.h"

// A constraint is drowned in its noise unless, over this share of the unknowns' scale, it varies by
// CLEAR times as much as over the enclosure. Their product is TIGHT.
static const double NEIGHBOURHOOD = 0x1p-10, CLEAR = 0x1p14;

static ps_verdict verdict_of(ps_relation relation, ps_interval value) {
  bool is_zero = value.lo == 0 && value.hi == 0;
  switch (relation) {
  case PS_EQUAL: return is_zero ? PS_HOLDS : ps_holds(value, 0) ? PS_UNSURE : PS_FAILS;
  case PS_UNEQUAL: return is_zero ? PS_FAILS : ps_holds(value, 0) ? PS_UNSURE : PS_HOLDS;
  case PS_LESS: return value.hi < 0 ? PS_HOLDS : value.lo >= 0 ? PS_FAILS : PS_UNSURE;
  default: return value.hi <= 0 ? PS_HOLDS : value.lo > 0 ? PS_FAILS : PS_UNSURE;
  }
}

// A root on the border of an inequality meets <=, but not < or ~=.
static ps_standing overall(const ps_gate *gate) {
  const ps_tape *tape = gate->problem->tape;
  ps_standing worst = PS_ALL_HOLD;
  for (int c = 0; c < tape->constraint_count; c++) {
    ps_relation relation = tape->constraints[c].relation;
    bool is_closed = relation == PS_EQUAL || relation == PS_LESS_OR_EQUAL;
    if (gate->verdicts[c] == PS_FAILS) return PS_ONE_FAILS;
    ps_standing open = is_closed ? PS_ALL_MAY_HOLD : PS_TOO_CLOSE_TO_CALL;
    if (gate->verdicts[c] == PS_UNSURE && open > worst) worst = open;
  }
  return worst;
}

// What may go wrong in the last enclosure: with the nodes that are optional, or with the others.
static ps_trouble trouble_among(const ps_gate *gate, bool optional) {
  const ps_tape *tape = gate->problem->tape;
  ps_trouble all = PS_SMOOTH;
  for (int i = 0; gate->enclosure.trouble != PS_SMOOTH && i < tape->node_count; i++)
    if (tape->optional[i] == optional && gate->form.varies[i])
      ps_note_trouble(&all, gate->enclosure.troubles[i]);
  return all;
}

ps_status ps_gate_stand(ps_gate *gate, int first, ps_standing *standing) {
  const ps_tape *tape = gate->problem->tape;
  bool defined;
  PS_TRY(ps_gate_enclose(gate, gate->tight, &defined));
  // A range speaks only of the points where its node is defined.
  bool has_hole = defined && trouble_among(gate, false) == PS_POLE;
  bool has_gap = defined && (trouble_among(gate, true) & PS_DOMAIN_EDGE);
  for (int c = 0; c < tape->constraint_count; c++) {
    ps_constraint constraint = tape->constraints[c];
    ps_verdict verdict =
        defined ? verdict_of(constraint.relation, gate->enclosure.range[constraint.node])
                : PS_FAILS;
    if (verdict == PS_HOLDS && (has_hole || (has_gap && constraint.relation == PS_UNEQUAL)))
      verdict = PS_UNSURE;
    gate->verdicts[c] = c < first || !gate->form.is_row[c] ? PS_HOLDS : verdict;
  }
  *standing = defined ? overall(gate) : PS_ONE_FAILS;
  return PS_OK;
}

ps_status ps_gate_stand_precisely(ps_gate *gate, int bits, ps_standing *standing) {
  const ps_tape *tape = gate->problem->tape;
  PS_TRY(ps_precise_evaluate(gate->form.precise, gate->around, bits));
  for (int c = 0; c < tape->constraint_count; c++) {
    ps_ball value = ps_precise_node(gate->form.precise, tape->constraints[c].node);
    ps_interval signs = ps_ball_sign(value) != 0 || ps_ball_is_zero(value)
                            ? ps_just(ps_ball_sign(value))
                            : PS_ALL_REALS;
    if (gate->verdicts[c] == PS_UNSURE)
      gate->verdicts[c] = verdict_of(tape->constraints[c].relation, signs);
  }
  *standing = overall(gate);
  return PS_OK;
}

static ps_status stands_clear(ps_gate *gate, bool *clear) {
  const ps_tape *tape = gate->problem->tape;
  for (int c = 0; c < tape->constraint_count; c++)
    gate->values[c] = gate->enclosure.range[tape->constraints[c].node];
  ps_gate_surround(gate, 0, NEIGHBOURHOOD, gate->box);
  PS_TRY(ps_gate_enclose(gate, gate->box, clear));
  for (int c = 0; *clear && c < tape->constraint_count; c++) {
    double noise = ps_width(gate->values[c]),
           variation = ps_width(gate->enclosure.range[tape->constraints[c].node]);
    *clear = gate->verdicts[c] != PS_UNSURE || (noise < INFINITY && CLEAR * noise <= variation);
  }
  return PS_OK;
}

// A value that closes in on 0 beside a hole or a jump need never get there.
static ps_status is_continuous(ps_gate *gate, bool *continuous) {
  PS_TRY(ps_gate_enclose(gate, gate->tight, continuous));
  *continuous = *continuous && !(trouble_among(gate, false) & PS_JUMP);
  return PS_OK;
}

ps_status ps_gate_conclude(ps_gate *gate, ps_standing standing, bool is_resolved) {
  const ps_tape *tape = gate->problem->tape;
  bool plausible = standing <= PS_ALL_MAY_HOLD, is_open = standing != PS_ALL_HOLD;
  if (plausible && (is_open || !gate->found.isolated)) PS_TRY(is_continuous(gate, &plausible));
  if (plausible && is_open && !is_resolved) PS_TRY(stands_clear(gate, &plausible));
  gate->found.is_root = true;
  for (int c = 0; c < tape->constraint_count; c++) {
    if (c < tape->equation_count)
      gate->found.is_root &=
          gate->verdicts[c] == PS_HOLDS || (plausible && gate->verdicts[c] == PS_UNSURE);
    else
      gate->found.evidence.on_edge |= gate->verdicts[c] == PS_UNSURE;
  }
  gate->found.ruling = standing == PS_ONE_FAILS ? PS_REFUTED
                       : plausible              ? PS_PLAUSIBLE
                                                : PS_UNSETTLED;
  return PS_OK;
}
