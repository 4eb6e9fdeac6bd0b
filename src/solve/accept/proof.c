// Settles a small box, by proving that it holds at most one root.
#include "solve/accept/workspace.h"

enum { MAX_INFLATIONS = 6, MAX_TIGHTENINGS = 12 };
#define PROBE 1024 // how many times the root's uncertainty a probe steps away

static ps_interval value_of(const ps_gate *gate, int constraint) {
  ps_number number = ps_exact_node(gate->exact, gate->problem->tape->constraints[constraint].node);
  return number.kind == PS_UNDEFINED ? PS_ALL_REALS : ps_number_range(number);
}

// Sets at_point to each constraint's value at the candidate, and spread to how far it certainly
// moves between there and the probes.
static ps_status probe(ps_gate *gate) {
  int count = gate->problem->tape->constraint_count;
  for (int c = 0; c < count; c++) gate->at_point[c] = value_of(gate, c), gate->spread[c] = 0;
  for (int j = 0; j < gate->form.columns; j++) {
    ps_interval side = gate->tight[gate->form.unknown[j]];
    double *x = &gate->point[gate->form.unknown[j]].real, home = *x;
    *x -= copysign(PROBE * (ps_width(side) + DBL_EPSILON * fabs(home)), home);
    PS_TRY(ps_gate_spend(gate, EXACT_COST));
    if (isfinite(*x)) PS_TRY(ps_exact_evaluate(gate->exact, gate->point));
    *x = home;
    for (int c = 0; c < count; c++)
      gate->spread[c] += ps_absolute(ps_difference(value_of(gate, c), gate->at_point[c])).lo;
  }
  return PS_OK;
}

// Just after an exact check: does each constraint hold, or miss by no more than the root's
// uncertainty explains? A value that overflows, underflows or drowns in rounding does neither.
static ps_status holds_within_rounding(ps_gate *gate, bool *holds) {
  const ps_tape *tape = gate->problem->tape;
  PS_TRY(probe(gate));
  *holds = true;
  for (int c = 0; c < tape->constraint_count; c++) {
    ps_interval value = gate->at_point[c];
    ps_relation relation = tape->constraints[c].relation;
    double miss = relation == PS_EQUAL     ? ps_magnitude(value)
                  : relation == PS_UNEQUAL ? 0
                                           : value.hi;
    *holds &= !gate->form.is_row[c] || miss <= 8 * gate->spread[c] / PROBE;
  }
  return PS_OK;
}

// Just after an exact check: does the candidate solve the rows that the proof was about?
static bool is_the_root(const ps_gate *gate) {
  const ps_mean_value *form = &gate->form;
  for (int j = 0; j < form->columns; j++)
    if (ps_exact_verdict(gate->exact, form->equation[form->pivot_row[j]]) != PS_HOLDS) return false;
  return true;
}

// `tight` holds the only root of some square part of the system. Is it a solution?
static ps_status admit(ps_gate *gate, ps_ruling *ruling, bool *on_border) {
  ps_standing standing;
  *ruling = PS_REFUTED;
  PS_TRY(ps_gate_standing(gate, &standing));
  if (standing == PS_ONE_FAILS) return PS_OK;
  PS_TRY(ps_gate_descend(gate, 0.5, 3));
  ps_gate_choose(gate, true);
  *on_border = standing != PS_ALL_HOLD;
  ps_verdict verdict = PS_HOLDS;
  if (*on_border || gate->form.rows > gate->form.columns) PS_TRY(ps_gate_check(gate, &verdict));
  if (verdict == PS_HOLDS) *ruling = PS_PROVED;
  if (verdict == PS_HOLDS || (verdict == PS_FAILS && is_the_root(gate))) return PS_OK;
  bool plausible = standing != PS_STRICT_ON_BORDER;
  if (plausible) PS_TRY(holds_within_rounding(gate, &plausible));
  *ruling = plausible ? PS_PLAUSIBLE : PS_UNSETTLED;
  return PS_OK;
}

// Krawczyk's operator on `tight`, into `image`. *usable is false if it has no value.
static ps_status find_image(ps_gate *gate, bool *usable, bool *inside) {
  ps_mean_value *form = &gate->form;
  PS_TRY(ps_mean_value_expand(form, gate->tight, gate->point, PS_TO_PROVE));
  *usable = *inside = form->preconditioned;
  for (int j = 0; *usable && j < form->columns; j++) {
    double noise;
    ps_interval image = gate->image[j] = ps_mean_value_krawczyk(form, j, &noise);
    ps_interval box = gate->tight[form->unknown[j]];
    *usable = ps_magnitude(image) < DBL_MAX / 8;
    *inside &= box.lo < image.lo && image.hi < box.hi;
  }
  return PS_OK;
}

static ps_interval inflated(ps_interval x) {
  double margin = 0.25 * ps_width(x) + 4 * DBL_EPSILON * ps_magnitude(x) + 0x1p-900;
  return (ps_interval){x.lo - margin, x.hi + margin};
}

// Moves `tight` to its image for as long as that shrinks it.
static ps_status tighten(ps_gate *gate) {
  const ps_mean_value *form = &gate->form;
  bool usable = true, inside;
  for (int round = 0; usable; round++) {
    bool gained = false;
    for (int j = 0; j < form->columns; j++) {
      ps_interval *side = &gate->tight[form->unknown[j]];
      gained |= ps_width(gate->image[j]) < 0.9 * ps_width(*side) &&
                ps_width(gate->image[j]) > 8 * DBL_EPSILON * ps_magnitude(*side);
      *side = ps_meet(*side, gate->image[j]);
    }
    // With spare equations, another round might choose other rows, which have another root.
    if (!gained || round == MAX_TIGHTENINGS || form->rows > form->columns) break;
    PS_TRY(find_image(gate, &usable, &inside));
  }
  return PS_OK;
}

ps_status ps_gate_box(ps_gate *gate, const ps_coordinate *x, const ps_interval *box,
                      ps_judgement *judgement) {
  const ps_mean_value *form = &gate->form;
  ps_gate_take(gate, x, box);
  bool usable = form->rows >= form->columns, inside = false;
  for (int round = 0; usable && !inside && round < MAX_INFLATIONS; round++) {
    for (int j = 0; j < form->columns; j++) {
      int i = form->unknown[j];
      gate->tight[i] = inflated(round == 0 ? box[i] : ps_hull(box[i], gate->image[j]));
    }
    PS_TRY(find_image(gate, &usable, &inside));
  }
  ps_ruling ruling = PS_UNSETTLED;
  bool isolated = usable && inside, on_border = false;
  if (isolated) PS_TRY(tighten(gate));
  if (isolated) PS_TRY(admit(gate, &ruling, &on_border));
  *judgement = ps_gate_rule(gate, ruling, isolated, on_border);
  return PS_OK;
}
