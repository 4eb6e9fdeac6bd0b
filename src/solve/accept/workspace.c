#include "solve/accept/workspace.h"

enum { SHORT_BITS = 24 }; // a root with no more binary digits is tried as it stands

ps_status ps_gate_enclose(ps_gate *gate, const ps_interval *box, bool *defined) {
  PS_TRY(ps_gate_spend(gate, 1));
  *defined = ps_enclose(&gate->enclosure, box);
  return gate->cursor->status;
}

ps_status ps_gate_check(ps_gate *gate, ps_verdict *verdict) {
  PS_TRY(ps_gate_spend(gate, EXACT_COST));
  return ps_exact_check(gate->exact, gate->point, verdict);
}

void ps_gate_take(ps_gate *gate, const ps_coordinate *x, const ps_interval *box) {
  size_t n = (size_t)gate->problem->unknown_count;
  memmove(gate->point, x, n * sizeof *x);
  if (box != NULL) memcpy(gate->tight, box, n * sizeof *box);
}

ps_status ps_gate_descend(ps_gate *gate, double from, int max_iterations) {
  for (int i = 0; i < gate->problem->unknown_count; i++) {
    gate->x[i] = ps_between(gate->tight[i], from);
    ps_range range = gate->problem->ranges[i];
    ps_interval side = max_iterations > 0 ? gate->tight[i] : (ps_interval){range.lo, range.hi};
    gate->lo[i] = gate->is_free[i] ? side.lo : gate->x[i];
    gate->hi[i] = gate->is_free[i] ? side.hi : gate->x[i];
  }
  gate->report = (ps_newton_report){.ending = PS_NEWTON_ROOT};
  if (gate->form.rows == 0) return PS_OK;
  if (gate->newton == NULL) gate->newton = ps_newton_new(gate->problem, gate->cursor, gate->watch);
  if (gate->newton == NULL) return PS_NO_MEMORY;
  ps_newton_options options = {.lo = gate->lo,
                               .hi = gate->hi,
                               .max_iterations = max_iterations,
                               .max_evaluations = INT64_MAX};
  PS_TRY(ps_newton_run(gate->newton, &options, gate->x, &gate->report));
  double k = gate->form.columns, algebra = 10 * k * k * gate->form.rows / gate->enclosure.cost;
  for (int64_t i = 0; i < gate->report.evaluations; i++) PS_TRY(ps_gate_spend(gate, 1 + algebra));
  return PS_OK;
}

// The number with the fewest binary digits in a range, if it has few; else `otherwise`.
static double shortest_in(ps_interval range, double otherwise) {
  if (ps_holds(range, 0)) return 0;
  int exponent;
  double digits = frexp(ps_middle(range), &exponent);
  for (int bits = 1; bits <= SHORT_BITS; bits++) {
    double rounded = ldexp(round(ldexp(digits, bits)), exponent - bits);
    if (ps_holds(range, rounded)) return rounded;
  }
  return otherwise;
}

void ps_gate_choose(ps_gate *gate, bool shorten) {
  for (int j = 0; j < gate->form.columns; j++) {
    int i = gate->form.unknown[j];
    gate->point[i].real = shorten ? shortest_in(gate->tight[i], gate->x[i]) : gate->x[i];
  }
}

static ps_standing standing_of(ps_relation relation, ps_interval value) {
  if (relation == PS_EQUAL) return ps_holds(value, 0) ? PS_ALL_HOLD : PS_ONE_FAILS;
  if (ps_holds(value, 0)) return relation == PS_LESS_OR_EQUAL ? PS_ON_BORDER : PS_STRICT_ON_BORDER;
  return relation == PS_UNEQUAL || value.hi < 0 ? PS_ALL_HOLD : PS_ONE_FAILS;
}

ps_status ps_gate_standing(ps_gate *gate, ps_standing *standing) {
  const ps_tape *tape = gate->problem->tape;
  bool defined;
  PS_TRY(ps_gate_enclose(gate, gate->tight, &defined));
  *standing = defined && !(gate->enclosure.trouble & PS_JUMP) ? PS_ALL_HOLD : PS_ONE_FAILS;
  for (int i = 0; *standing != PS_ONE_FAILS && i < tape->constraint_count; i++) {
    ps_constraint constraint = tape->constraints[i];
    ps_standing one = standing_of(constraint.relation, gate->enclosure.range[constraint.node]);
    if (gate->form.is_row[i] && one > *standing) *standing = one;
  }
  return PS_OK;
}

ps_judgement ps_gate_rule(ps_gate *gate, ps_ruling ruling, bool isolated, bool on_edge) {
  ps_evidence evidence = {.residual = gate->report.residual,
                          .eps0 = gate->report.eps0,
                          .iterations = gate->report.iterations,
                          .proved = ruling == PS_PROVED,
                          .on_edge = on_edge};
  return (ps_judgement){ruling, isolated, gate->point, gate->tight, evidence};
}
