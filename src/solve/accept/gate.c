#include "base/memory.h"
#include "solve/accept/workspace.h"

// A root's coordinates may be off by this much at the least, which inequalities have to allow for.
static const double SPREAD = 256 * DBL_EPSILON;

static ps_status allocate(ps_gate *gate) {
  const ps_problem *problem = gate->problem;
  size_t n = (size_t)problem->unknown_count, m = (size_t)problem->equation_count;
  size_t constraints = (size_t)problem->tape->constraint_count;
  gate->exact = ps_exact_new(problem->tape, problem->is_real, gate->cursor, gate->watch);
  gate->point = PS_NEW(ps_coordinate, 2 * n);
  gate->tight = PS_NEW(ps_interval, 3 * n + constraints);
  gate->x = PS_NEW(double, 3 * n + constraints + 6 * m);
  gate->is_free = PS_NEW(bool, n);
  if (!gate->exact || !gate->point || !gate->tight || !gate->x || !gate->is_free)
    return PS_NO_MEMORY;
  gate->near = gate->point + n;
  gate->image = gate->tight + n, gate->box = gate->image + n, gate->at_point = gate->box + n;
  gate->lo = gate->x + n, gate->hi = gate->lo + n, gate->spread = gate->hi + n;
  gate->f = gate->spread + constraints, gate->float_f = gate->f + m, gate->near_f = gate->f + 2 * m;
  gate->term_size = gate->f + 3 * m, gate->least_change = gate->f + 4 * m,
  gate->typical_f = gate->f + 5 * m;
  for (size_t i = 0; i < n; i++)
    gate->is_free[i] = problem->is_real[i] && problem->ranges[i].lo < problem->ranges[i].hi;
  PS_TRY(ps_enclosure_init(&gate->enclosure, problem->tape, problem->is_real, gate->cursor));
  return ps_mean_value_init(&gate->form, &gate->enclosure, gate->exact, gate->is_free, gate->meter);
}

ps_gate *ps_gate_new(const ps_problem *problem, ps_cursor *cursor, const ps_watch *watch,
                     ps_meter meter) {
  ps_gate *gate = PS_NEW(ps_gate, 1);
  if (gate == NULL) return NULL;
  *gate = (ps_gate){problem, cursor, watch, meter, .whole_valued = PS_UNSURE};
  if (allocate(gate) == PS_OK) return gate;
  ps_gate_free(gate);
  return NULL;
}

void ps_gate_free(ps_gate *gate) {
  if (gate == NULL) return;
  ps_newton_free(gate->newton);
  ps_mean_value_free(&gate->form);
  ps_enclosure_free(&gate->enclosure);
  ps_exact_free(gate->exact);
  free(gate->point);
  free(gate->tight);
  free(gate->x);
  free(gate->is_free);
  free(gate);
}

static void surround(ps_gate *gate, const ps_coordinate *x, double spread) {
  for (int i = 0; i < gate->problem->unknown_count; i++) {
    double radius = spread * fabs(x[i].real);
    gate->tight[i] = gate->problem->is_real[i]
                         ? (ps_interval){x[i].real - radius, x[i].real + radius}
                         : ps_from_integers(x[i].integer, x[i].integer);
  }
}

ps_status ps_gate_point(ps_gate *gate, const ps_coordinate *x, ps_judgement *judgement) {
  ps_verdict verdict = PS_HOLDS, called = PS_HOLDS;
  bool has_callback = gate->problem->callback != NULL;
  ps_gate_take(gate, x, NULL);
  surround(gate, x, 0);
  if (gate->problem->tape->constraint_count > 0) PS_TRY(ps_gate_check(gate, &verdict));
  if (verdict != PS_FAILS && has_callback) PS_TRY(ps_gate_call(gate, &called));
  if (called != PS_HOLDS) verdict = called;
  ps_ruling held = has_callback ? PS_PLAUSIBLE : PS_PROVED;
  gate->report = (ps_newton_report){0};
  *judgement = ps_gate_rule(gate,
                            verdict == PS_HOLDS   ? held
                            : verdict == PS_FAILS ? PS_REFUTED
                                                  : PS_UNSETTLED,
                            true, false);
  return PS_OK;
}

ps_status ps_gate_discrete(ps_gate *gate, const ps_coordinate *x, ps_verdict *verdict) {
  bool evaluated = false;
  *verdict = PS_HOLDS;
  for (int c = 0; c < gate->problem->tape->constraint_count && *verdict != PS_FAILS; c++) {
    if (gate->form.is_row[c]) continue;
    if (!evaluated) PS_TRY(ps_gate_spend(gate, EXACT_COST));
    if (!evaluated) PS_TRY(ps_exact_evaluate_fully(gate->exact, x));
    evaluated = true;
    ps_verdict one = ps_exact_verdict(gate->exact, c);
    if (one != PS_HOLDS) *verdict = one;
  }
  return PS_OK;
}

// A root on the border of an inequality meets <=, but not < or ~=.
static bool meets(ps_relation relation, ps_interval range) {
  if (relation == PS_LESS_OR_EQUAL) return range.lo <= 0;
  return range.hi < 0 || (relation == PS_UNEQUAL && range.lo > 0);
}

ps_status ps_gate_conditions(ps_gate *gate, const ps_coordinate *x, double blur, bool *hold) {
  const ps_tape *tape = gate->problem->tape;
  ps_verdict verdict;
  PS_TRY(ps_gate_discrete(gate, x, &verdict));
  *hold = verdict == PS_HOLDS;
  if (!*hold || tape->constraint_count == tape->equation_count) return PS_OK;
  surround(gate, x, SPREAD + blur);
  PS_TRY(ps_gate_enclose(gate, gate->tight, hold));
  *hold &= !(gate->enclosure.trouble & PS_JUMP);
  for (int c = tape->equation_count; c < tape->constraint_count && *hold; c++)
    if (gate->form.is_row[c])
      *hold =
          meets(tape->constraints[c].relation, gate->enclosure.range[tape->constraints[c].node]);
  return PS_OK;
}

ps_status ps_gate_root(ps_gate *gate, const ps_coordinate *x, ps_judgement *judgement) {
  ps_gate_take(gate, x, NULL);
  surround(gate, x, 0);
  PS_TRY(ps_gate_descend(gate, 0.5, 0));
  ps_gate_choose(gate, false);
  bool is_root = gate->report.ending == PS_NEWTON_ROOT;
  *judgement = ps_gate_rule(gate, is_root ? PS_PLAUSIBLE : PS_REFUTED, false, false);
  return PS_OK;
}
