#include "solve/accept/workspace.h"

#include "linalg/rotations.h"

enum { SHORT_BITS = 24 }; // so plain a number seldom lies in a tight box by chance

static const double EDGE = 2 * DBL_EPSILON; // a root this far outside the box is moved into it

void ps_gate_take(ps_gate *gate, const ps_coordinate *x, const ps_interval *box) {
  size_t n = (size_t)gate->problem->unknown_count;
  memmove(gate->point, x, n * sizeof *x);
  if (box != NULL) memmove(gate->tight, box, n * sizeof *box);
  if (box == NULL) ps_gate_surround(gate, 0, 0, gate->tight);
  gate->found = (ps_judgement){.ruling = PS_UNSETTLED, .point = gate->point, .box = gate->tight};
  gate->is_alone = PS_UNSURE;
  gate->probe.test.random = 0;
}

void ps_gate_surround(ps_gate *gate, double relative, double of_scale, ps_interval *box) {
  for (int i = 0; i < gate->problem->unknown_count; i++) {
    ps_coordinate x = gate->point[i];
    double radius =
        gate->is_free[i] ? relative * fabs(x.real) + of_scale * ps_gate_scale(gate, i, x.real) : 0;
    box[i] = gate->problem->is_real[i] ? (ps_interval){ps_max(x.real - radius, -DBL_MAX),
                                                       ps_min(x.real + radius, DBL_MAX)}
                                       : ps_from_integers(x.integer, x.integer);
  }
}

ps_status ps_gate_enclose(ps_gate *gate, const ps_interval *box, bool *defined) {
  PS_TRY(ps_gate_spend(gate, 1));
  *defined = ps_enclose(&gate->enclosure, box);
  return gate->cursor->status;
}

ps_status ps_gate_may_vanish(ps_gate *gate, const ps_interval *box, bool *vanishes) {
  const ps_tape *tape = gate->problem->tape;
  PS_TRY(ps_gate_enclose(gate, box, vanishes));
  for (int i = 0; *vanishes && i < tape->equation_count; i++)
    *vanishes = ps_holds(gate->enclosure.range[tape->constraints[i].node], 0);
  return PS_OK;
}

// The number with the fewest binary digits in a range, if it has few.
static bool find_shortest(ps_interval range, double *x) {
  int exponent;
  double digits = ps_holds(range, 0) ? 0 : frexp(ps_middle(range), &exponent);
  for (int bits = 1; bits <= SHORT_BITS; bits++) {
    double rounded = digits == 0 ? 0 : ldexp(round(ldexp(digits, bits)), exponent - bits);
    if (ps_holds(range, rounded)) return *x = rounded, true;
  }
  return false;
}

bool ps_gate_shorten(ps_gate *gate) {
  bool all = true;
  for (int i = 0; i < gate->problem->unknown_count; i++)
    if (gate->is_free[i]) all &= find_shortest(gate->tight[i], &gate->point[i].real);
  return all;
}

ps_status ps_gate_check(ps_gate *gate, ps_verdict *verdict) {
  PS_TRY(ps_gate_spend(gate, PS_EXACT_COST));
  PS_TRY(ps_exact_check(gate->exact, gate->point, verdict));
  if (*verdict != PS_HOLDS) return PS_OK;
  ps_gate_surround(gate, 0, 0, gate->tight);
  gate->found.ruling = PS_PROVED;
  gate->found.is_root = true;
  return PS_OK;
}

ps_status ps_gate_widen(ps_gate *gate) {
  PS_TRY(ps_mean_value_precise(&gate->form));
  ps_arena_empty(&gate->wide.arena);
  for (int i = 0; i < gate->problem->unknown_count; i++)
    gate->centre[i] =
        gate->is_free[i] ? ps_ball_double(&gate->wide, gate->point[i].real) : (ps_ball){0};
  ps_precise_fix(gate->form.precise, gate->point);
  return gate->wide.arena.failed ? PS_NO_MEMORY : PS_OK;
}

// Over a box, so that the nodes which vanish at the root do not count as small terms.
ps_status ps_gate_depth(ps_gate *gate, int *depth) {
  for (int i = 0; i < gate->problem->unknown_count; i++)
    gate->around[i] = ps_ball_widened(
        gate->centre[i], PS_TIGHT * ps_gate_scale(gate, i, ps_ball_value(gate->centre[i])));
  PS_TRY(ps_precise_evaluate(gate->form.precise, gate->around, PS_DEPTH));
  *depth = PS_DEPTH + ps_precise_span(gate->form.precise);
  return PS_OK;
}

void ps_gate_round(ps_gate *gate) {
  for (int i = 0; i < gate->problem->unknown_count; i++) {
    if (!gate->is_free[i]) continue;
    gate->tight[i] = ps_ball_range(gate->around[i]);
    gate->point[i].real = ps_ball_sign(gate->around[i]) == 0 ? 0 : ps_ball_value(gate->around[i]);
  }
}

static void move_into_box(ps_gate *gate) {
  ps_judgement *found = &gate->found;
  for (int i = 0; i < gate->problem->unknown_count; i++) {
    if (!gate->is_free[i]) continue;
    ps_range range = gate->problem->ranges[i];
    ps_interval side = gate->tight[i];
    double below = isinf(range.lo) ? 0 : EDGE * fabs(range.lo),
           above = isinf(range.hi) ? 0 : EDGE * fabs(range.hi);
    if (side.hi < range.lo - below || side.lo > range.hi + above)
      found->ruling = PS_REFUTED, found->is_root = false;
    found->evidence.on_edge |= side.lo <= range.lo + below || side.hi >= range.hi - above;
    double x = gate->point[i].real = ps_clamp(gate->point[i].real, range.lo, range.hi);
    found->evidence.radius =
        ps_max(found->evidence.radius, ps_up(ps_max(x - side.lo, side.hi - x)));
  }
}

ps_status ps_gate_rule(ps_gate *gate, ps_judgement *judgement) {
  ps_judgement *found = &gate->found;
  move_into_box(gate);
  if (found->ruling >= PS_PLAUSIBLE && gate->has_whole_calls) {
    if (gate->form.columns > 0) PS_TRY(ps_exact_evaluate_fully(gate->exact, gate->point));
    for (int c = 0; c < gate->problem->tape->constraint_count; c++)
      found->evidence.probable |= ps_exact_rests_on_bpsw(gate->exact, c);
  }
  if (found->evidence.probable) found->ruling = PS_PLAUSIBLE;
  found->evidence.proved = found->ruling == PS_PROVED;
  bool is_exact = found->evidence.proved && found->evidence.radius == 0;
  if (found->ruling >= PS_PLAUSIBLE && !is_exact && gate->form.columns > 0 && !found->is_smeared) {
    for (int i = 0; i < gate->problem->unknown_count; i++)
      gate->x[i] = ps_coordinate_value(gate->problem, gate->point, i);
    PS_TRY(ps_system_evaluate(&gate->probe.system, gate->x, gate->probe.test.f));
    double residual = ps_norm(gate->probe.test.f, gate->problem->equation_count);
    found->evidence.residual =
        isfinite(residual) ? residual : 0; // doubles may overflow, or miss the domain
  }
  *judgement = *found;
  return PS_OK;
}
