#include "base/memory.h"
#include "expr/function.h"
#include "solve/accept/workspace.h"

static ps_status allocate(ps_gate *gate) {
  const ps_problem *problem = gate->problem;
  size_t n = (size_t)problem->unknown_count, m = (size_t)problem->equation_count;
  size_t constraints = (size_t)problem->tape->constraint_count;
  gate->exact = ps_exact_new(problem->tape, problem->is_real, gate->cursor, gate->watch);
  gate->point = PS_NEW(ps_coordinate, 3 * n);
  gate->tight = PS_NEW(ps_interval, 6 * n + constraints);
  gate->verdicts = PS_NEW(ps_verdict, constraints);
  gate->centre = PS_NEW(ps_ball, 3 * n);
  gate->x = PS_NEW(double, 4 * n + 2 * m);
  gate->is_free = PS_NEW(bool, n);
  if (!gate->exact || !gate->point || !gate->tight || !gate->verdicts || !gate->centre ||
      !gate->x || !gate->is_free)
    return PS_NO_MEMORY;
  gate->start = gate->point + n, gate->near = gate->start + n, gate->around = gate->centre + n;
  gate->gradient = gate->around + n;
  gate->box = gate->tight + n, gate->leash = gate->box + n, gate->image = gate->leash + n;
  gate->unique = gate->image + n, gate->offsets = gate->unique + n,
  gate->values = gate->offsets + n;
  gate->lo = gate->x + n, gate->hi = gate->lo + n, gate->near_x = gate->hi + n;
  gate->f = gate->near_x + n, gate->near_f = gate->f + m;
  return PS_OK;
}

// An evaluation in doubles costs about as much as an enclosure.
static ps_status spend_on_point(void *gate, double nanoseconds, bool is_evaluation) {
  (void)nanoseconds, (void)is_evaluation;
  return ps_gate_spend(gate, 1);
}

static bool is_rough(int function) {
  static const int rough[] = {PS_FN_li, PS_FN_Li,   PS_FN_R,    PS_FN_p,
                              PS_FN_dp, PS_FN_pinv, PS_FN_dpinv};
  for (size_t k = 0; k < sizeof rough / sizeof *rough; k++)
    if (function == rough[k]) return true;
  return false;
}

// Long tests are paid for at the next call, so that a verdict is not lost if that ends the search.
static ps_status pay_for_last(ps_gate *gate) {
  double work = ps_exact_take_work(gate->exact);
  return work > 0 ? gate->meter.spend(gate->meter.context, work, false) : PS_OK;
}

static ps_status prepare(ps_gate *gate) {
  const ps_problem *problem = gate->problem;
  const ps_tape *tape = problem->tape;
  PS_TRY(allocate(gate));
  for (int i = 0; i < problem->unknown_count; i++)
    gate->is_free[i] = problem->is_real[i] && problem->ranges[i].lo < problem->ranges[i].hi;
  for (int i = 0; i < tape->node_count; i++) {
    ps_node node = tape->nodes[i];
    gate->rounded_constants +=
        node.op == PS_CONSTANT && tape->constants[node.a].number.kind == PS_INEXACT;
    gate->has_whole_calls |= node.op == PS_CALL && ps_takes_integers(ps_function_at(node.function));
    gate->may_be_blurred |=
        gate->rounded_constants > 0 || (node.op == PS_CALL && is_rough(node.function));
  }
  PS_TRY(ps_enclosure_init(&gate->enclosure, tape, problem->is_real, gate->cursor));
  PS_TRY(ps_mean_value_init(&gate->form, &gate->enclosure, gate->is_free, gate->meter));
  gate->form.avx2 = problem->avx2;
  if (ps_is_discrete(problem)) return PS_OK;
  PS_TRY(ps_probe_init(&gate->probe, problem, gate->cursor, gate->watch));
  gate->probe.system.meter = (ps_meter){spend_on_point, gate};
  return PS_OK;
}

ps_gate *ps_gate_new(const ps_problem *problem, ps_cursor *cursor, const ps_watch *watch,
                     ps_meter meter) {
  ps_gate *gate = PS_NEW(ps_gate, 1);
  if (gate == NULL) return NULL;
  *gate = (ps_gate){problem, cursor, watch, meter, .is_alone = PS_UNSURE};
  if (prepare(gate) == PS_OK) return gate;
  ps_gate_free(gate);
  return NULL;
}

void ps_gate_free(ps_gate *gate) {
  if (gate == NULL) return;
  ps_probe_free(&gate->probe);
  ps_precision_free(&gate->wide);
  ps_mean_value_free(&gate->form);
  ps_enclosure_free(&gate->enclosure);
  ps_exact_free(gate->exact);
  free(gate->point);
  free(gate->tight);
  free(gate->verdicts);
  free(gate->centre);
  free(gate->x);
  free(gate->is_free);
  free(gate);
}

// Where exact arithmetic has had to fall back on doubles, balls can go on.
static ps_status look_closer(ps_gate *gate, bool all, ps_verdict *verdict) {
  const ps_tape *tape = gate->problem->tape;
  if (!ps_gate_can_be_precise(gate)) return PS_OK;
  for (int c = 0; c < tape->constraint_count; c++)
    gate->verdicts[c] = all || !gate->form.is_row[c] ? ps_exact_verdict(gate->exact, c) : PS_HOLDS;
  int depth;
  ps_standing standing;
  PS_TRY(ps_gate_widen(gate));
  PS_TRY(ps_gate_depth(gate, &depth));
  memcpy(gate->around, gate->centre, (size_t)tape->unknown_count * sizeof *gate->around);
  PS_TRY(ps_gate_stand_precisely(gate, depth < PS_MAX_DEPTH ? 2 * depth : PS_MAX_DEPTH, &standing));
  *verdict = standing == PS_ALL_HOLD ? PS_HOLDS : standing == PS_ONE_FAILS ? PS_FAILS : PS_UNSURE;
  return PS_OK;
}

ps_status ps_gate_point(ps_gate *gate, const ps_coordinate *x, ps_judgement *judgement) {
  ps_verdict verdict = PS_HOLDS, called = PS_HOLDS;
  bool has_callback = gate->problem->callback != NULL;
  PS_TRY(pay_for_last(gate));
  ps_gate_take(gate, x, NULL);
  if (gate->problem->tape->constraint_count > 0) {
    PS_TRY(ps_gate_spend(gate, 1));
    PS_TRY(ps_exact_check(gate->exact, x, &verdict));
  }
  if (verdict == PS_UNSURE) PS_TRY(look_closer(gate, true, &verdict));
  if (verdict != PS_FAILS && has_callback) PS_TRY(ps_gate_call(gate, &called));
  if (called != PS_HOLDS) verdict = called;
  ps_ruling held = has_callback ? PS_PLAUSIBLE : PS_PROVED;
  gate->found.ruling = verdict == PS_HOLDS ? held : verdict == PS_FAILS ? PS_REFUTED : PS_UNSETTLED;
  gate->found.isolated = true;
  gate->found.is_root = verdict == PS_HOLDS;
  return ps_gate_rule(gate, judgement);
}

ps_status ps_gate_discrete(ps_gate *gate, const ps_coordinate *x, ps_verdict *verdict) {
  bool evaluated = false;
  PS_TRY(pay_for_last(gate));
  *verdict = PS_HOLDS;
  for (int c = 0; c < gate->problem->tape->constraint_count && *verdict != PS_FAILS; c++) {
    if (gate->form.is_row[c]) continue;
    if (!evaluated) PS_TRY(ps_gate_spend(gate, PS_EXACT_COST));
    if (!evaluated) PS_TRY(ps_exact_evaluate_fully(gate->exact, x));
    evaluated = true;
    ps_verdict one = ps_exact_verdict(gate->exact, c);
    if (one != PS_HOLDS) *verdict = one;
  }
  if (*verdict != PS_UNSURE) return PS_OK;
  ps_gate_take(gate, x, NULL);
  return look_closer(gate, false, verdict);
}
