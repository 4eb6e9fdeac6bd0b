// Simple roots. Krawczyk's test shows that a box holds exactly one root of a square part of the
// system. That root is enclosed tightly, and the other constraints are tried on the enclosure.
#include "solve/accept/workspace.h"

enum {
  MAX_INFLATIONS = 7,  // by then the box has grown a thousandfold
  MAX_TIGHTENINGS = 40 // the first few may gain little; then the digits double
};
static const double LINEAR =
    0x1p-20; // slopes that vary less let each step of refine.c gain as much
static const double FITTED =
    0x1p-40;                    // a wider enclosure would let data of 12 digits pass for exact
enum { GRID_BITS = 32 };        // one Newton step from so many gives all of a double's
static const double GAIN = 0.9; // a step that leaves more of every side has met the noise

// Krawczyk's operator on `tight`, into `image`. *usable is false if it has no value.
static ps_status find_image(ps_gate *gate, bool precisely, bool *usable, bool *inside) {
  ps_mean_value *form = &gate->form;
  if (form->precise != NULL) ps_precise_unscale(form->precise);
  memcpy(gate->near, gate->point, (size_t)gate->problem->unknown_count * sizeof *gate->near);
  PS_TRY(ps_mean_value_expand(form, gate->tight, gate->near, PS_TO_PROVE));
  if (precisely) PS_TRY(ps_mean_value_sharpen(form, gate->tight, gate->near));
  *usable = *inside = form->preconditioned;
  for (int c = form->rows; precisely && *usable && c < gate->problem->tape->constraint_count; c++)
    *usable =
        form->trouble == PS_SMOOTH ||
        ps_ball_is_known(ps_precise_node(form->precise, gate->problem->tape->constraints[c].node));
  for (int j = 0; *usable && j < form->columns; j++) {
    double noise;
    ps_interval image = gate->image[j] = ps_mean_value_krawczyk(form, j, &noise);
    ps_interval box = gate->tight[form->unknown[j]];
    *usable = ps_magnitude(image) < DBL_MAX / 8;
    *inside &= box.lo < image.lo && image.hi < box.hi;
  }
  return PS_OK;
}

static double widest_spread(const ps_mean_value *form) {
  double widest = 0;
  for (int j = 0; j < form->columns; j++) widest = ps_max(widest, ps_mean_value_spread(form, j));
  return widest;
}

static ps_interval inflated(ps_interval x, double share) {
  double margin = share * ps_width(x) + 16 * DBL_EPSILON * ps_magnitude(x) + 0x1p-1000;
  return (ps_interval){ps_max(x.lo - margin, -DBL_MAX), ps_min(x.hi + margin, DBL_MAX)};
}

// Grows `tight` from `box` until it holds its image.
static ps_status isolate(ps_gate *gate, bool precisely) {
  const ps_mean_value *form = &gate->form;
  bool usable = form->rows >= form->columns, inside = false;
  for (int round = 0; usable && !inside && round < MAX_INFLATIONS; round++) {
    for (int j = 0; j < form->columns; j++) {
      int i = form->unknown[j];
      gate->tight[i] = inflated(round == 0 ? gate->box[i] : ps_hull(gate->box[i], gate->image[j]),
                                ldexp(0.25, round / 2));
    }
    PS_TRY(find_image(gate, precisely, &usable, &inside));
    usable = usable && widest_spread(form) < 2; // else 1 - YJ does not contract
  }
  gate->found.isolated = usable && inside;
  return PS_OK;
}

static bool is_within(const ps_gate *gate, double relative, double of_scale) {
  for (int j = 0; j < gate->form.columns; j++) {
    int i = gate->form.unknown[j];
    double size = ps_absolute(gate->tight[i]).lo;
    if (!(ps_width(gate->tight[i]) / 2 <=
          relative * size + of_scale * ps_gate_scale(gate, i, size)))
      return false;
  }
  return true;
}

// Moves `tight` to its image, until what is left is rounding, or the equations are all but linear
// there. With spare equations a round may choose other rows, so that the image misses `tight`.
static ps_status tighten(ps_gate *gate, bool precisely, bool *alive, bool *linear) {
  const ps_mean_value *form = &gate->form;
  bool usable = true, inside;
  for (int round = 0; usable; round++) {
    bool gained = false;
    for (int j = 0; j < form->columns; j++) {
      ps_interval *side = &gate->tight[form->unknown[j]], left = ps_meet(*side, gate->image[j]);
      *alive = !ps_is_empty(left);
      if (!*alive) return PS_OK;
      gained |= ps_width(left) < GAIN * ps_width(*side);
      *side = left;
    }
    *linear = widest_spread(form) < LINEAR;
    if (!gained || round == MAX_TIGHTENINGS || is_within(gate, PS_SHARP, 0) ||
        (*linear && round > 0))
      break;
    PS_TRY(find_image(gate, precisely, &usable, &inside));
  }
  return PS_OK;
}

static void choose_point(ps_gate *gate) {
  for (int j = 0; j < gate->form.columns; j++) {
    int i = gate->form.unknown[j];
    if (!ps_holds(gate->tight[i], gate->point[i].real))
      gate->point[i].real = ps_middle(gate->tight[i]);
  }
}

// Encloses the root once more, from the nearest point of a coarse grid. All that follows, to the
// root's last bit, then hardly ever depends on the box from which it was found: so shards and
// resumed searches agree with the whole.
static ps_status restart_from_grid(ps_gate *gate) {
  const ps_mean_value *form = &gate->form;
  if (form->rows != form->columns || !is_within(gate, ldexp(1, -GRID_BITS - 2), 0)) return PS_OK;
  bool usable = true, inside;
  size_t size = (size_t)gate->problem->unknown_count * sizeof *gate->tight;
  memcpy(gate->box, gate->tight, size);
  for (int j = 0; j < form->columns; j++) {
    ps_interval *side = &gate->tight[form->unknown[j]];
    int exponent;
    double steps = rint(ldexp(frexp(ps_middle(*side), &exponent), GRID_BITS));
    ps_interval around = {ldexp(steps - 1, exponent - GRID_BITS),
                          ldexp(steps + 1, exponent - GRID_BITS)};
    usable &= ps_within(*side, around) && ps_magnitude(around) < DBL_MAX;
    *side = around;
  }
  if (usable) PS_TRY(find_image(gate, false, &usable, &inside));
  usable = usable && inside && ldexp(widest_spread(form), -GRID_BITS) < PS_SHARP;
  if (!usable) {
    memcpy(gate->tight, gate->box, size);
    return find_image(gate, false, &usable, &inside); // what follows works from this expansion
  }
  for (int j = 0; j < form->columns; j++) {
    gate->tight[form->unknown[j]] = gate->image[j];
    gate->point[form->unknown[j]].real = NAN;
  }
  return PS_OK;
}

static bool doubles_suffice(const ps_gate *gate, ps_standing standing) {
  if (ps_gate_is_a_fit(gate) && standing == PS_ALL_MAY_HOLD) return is_within(gate, 0, FITTED);
  return !ps_gate_can_be_precise(gate) || (standing == PS_ALL_HOLD && is_within(gate, PS_SHARP, 0));
}

// Whether the enclosure holds a root of all the equations, for certain.
static int first_to_try(const ps_gate *gate) {
  return gate->form.rows == gate->form.columns ? gate->problem->tape->equation_count : 0;
}

static ps_status try_plain_numbers(ps_gate *gate, ps_standing standing) {
  ps_verdict verdict;
  choose_point(gate);
  if (standing == PS_ONE_FAILS || !(ps_gate_shorten(gate) || standing != PS_ALL_HOLD)) return PS_OK;
  for (int c = gate->problem->tape->equation_count; c < gate->problem->tape->constraint_count; c++)
    gate->found.evidence.on_edge |= gate->verdicts[c] == PS_UNSURE && is_within(gate, 0, PS_SHARP);
  PS_TRY(ps_gate_check(gate, &verdict));
  bool is_the_root = verdict == PS_FAILS;
  for (int c = 0; c < gate->problem->tape->equation_count; c++)
    is_the_root &= ps_exact_verdict(gate->exact, c) == PS_HOLDS;
  if (!is_the_root && verdict != PS_HOLDS && standing != PS_ALL_HOLD &&
      is_within(gate, 0, PS_SHARP))
    PS_TRY(ps_gate_try_closed_form(gate, gate->unique, &verdict, &is_the_root));
  if (is_the_root && verdict != PS_UNSURE)
    gate->found.ruling = verdict == PS_HOLDS ? PS_PROVED : PS_REFUTED;
  gate->found.is_root |= is_the_root;
  return PS_OK;
}

// After the root has been narrowed to `around` with so many bits, or with none refuted.
static ps_status stand_refined(ps_gate *gate, int bits, ps_standing *standing) {
  if (bits == 0) gate->found.ruling = PS_REFUTED;
  if (bits == 0) return PS_OK;
  if (*standing != PS_ALL_HOLD) PS_TRY(ps_gate_stand(gate, first_to_try(gate), standing));
  PS_TRY(try_plain_numbers(gate, *standing));
  bool is_open =
      *standing != PS_ALL_HOLD && *standing != PS_ONE_FAILS && gate->found.ruling == PS_UNSETTLED;
  return is_open ? ps_gate_stand_precisely(gate, bits, standing) : PS_OK;
}

static double total_width(const ps_gate *gate) {
  double total = 0;
  for (int j = 0; j < gate->form.columns; j++)
    total += ps_width(gate->tight[gate->form.unknown[j]]);
  return total;
}

static ps_status refine(ps_gate *gate, bool linear, ps_standing *standing, bool *is_resolved) {
  bool alive = true, usable, inside;
  if (!linear) PS_TRY(find_image(gate, true, &usable, &inside));
  if (!linear && usable) PS_TRY(tighten(gate, true, &alive, &linear));
  int bits = 0;
  // Near a second root the slopes over a wide enclosure gain little; those over the next one do
  // better.
  for (int round = 0; alive && round < MAX_TIGHTENINGS; round++) {
    double before = total_width(gate);
    PS_TRY(ps_gate_refine(gate, *standing != PS_ALL_HOLD, &bits, is_resolved));
    if (bits == 0 || *is_resolved || is_within(gate, PS_SHARP, 0) || !(total_width(gate) < before))
      break;
  }
  return stand_refined(gate, bits, standing);
}

static ps_status conclude(ps_gate *gate, ps_standing standing, bool is_resolved) {
  if (gate->found.ruling != PS_UNSETTLED) return PS_OK;
  PS_TRY(ps_gate_conclude(gate, standing, is_resolved));
  if (standing == PS_ALL_HOLD) gate->found.ruling = PS_PROVED;
  if (is_within(gate, 0, PS_TIGHT)) return PS_OK;
  gate->found.is_root = false;
  if (standing != PS_ONE_FAILS) gate->found.ruling = PS_UNSETTLED;
  return PS_OK;
}

ps_status ps_gate_prove(ps_gate *gate, bool precisely) {
  size_t size = (size_t)gate->problem->unknown_count * sizeof *gate->box;
  memcpy(gate->box, gate->tight, size);
  PS_TRY(isolate(gate, precisely));
  if (!gate->found.isolated) memcpy(gate->tight, gate->box, size);
  if (!gate->found.isolated) return PS_OK;
  memcpy(gate->unique, gate->tight, size);

  bool alive = true, linear = false, is_resolved = false;
  ps_standing standing;
  PS_TRY(tighten(gate, precisely, &alive, &linear));
  gate->found.ruling = alive ? PS_UNSETTLED : PS_REFUTED;
  if (!alive) return PS_OK;
  if (!precisely) PS_TRY(restart_from_grid(gate));
  PS_TRY(ps_gate_stand(gate, first_to_try(gate), &standing));
  PS_TRY(try_plain_numbers(gate, standing));
  if (gate->found.ruling == PS_UNSETTLED && standing != PS_ONE_FAILS &&
      !doubles_suffice(gate, standing))
    PS_TRY(refine(gate, linear, &standing, &is_resolved));
  return conclude(gate, standing, is_resolved);
}

// Just after an expansion.
static bool is_linear(const ps_mean_value *form) {
  for (int at = 0; form->bounded && at < form->slopes.start[form->rows]; at++)
    if (ps_width(form->slopes.entry[at]) > PS_SHARP * ps_magnitude(form->slopes.entry[at]))
      return false;
  return form->bounded && form->trouble == PS_SMOOTH;
}

static ps_status prove_linear(ps_gate *gate) {
  int bits;
  ps_standing standing = PS_TOO_CLOSE_TO_CALL;
  bool defined;
  choose_point(gate);
  for (int i = 0; i < gate->problem->unknown_count; i++)
    gate->unique[i] = gate->is_free[i] ? inflated(gate->tight[i], 0.25) : gate->tight[i];
  PS_TRY(ps_gate_enclose(gate, gate->unique, &defined));
  if (!defined || (gate->enclosure.trouble & PS_DOMAIN_EDGE)) return PS_OK;
  PS_TRY(ps_gate_eliminate(gate, &bits));
  gate->found.isolated = bits >= 0;
  if (!gate->found.isolated) return PS_OK;
  PS_TRY(stand_refined(gate, bits, &standing));
  return conclude(gate, standing, true);
}

ps_status ps_gate_box(ps_gate *gate, const ps_coordinate *x, const ps_interval *box,
                      ps_judgement *judgement) {
  ps_gate_take(gate, x, box);
  for (int j = 0; j < gate->form.columns; j++) gate->point[gate->form.unknown[j]].real = NAN;
  PS_TRY(ps_gate_prove(gate, false));
  choose_point(gate);
  return ps_gate_rule(gate, judgement);
}

ps_status ps_gate_box_precisely(ps_gate *gate, const ps_coordinate *x, const ps_interval *box,
                                ps_judgement *judgement) {
  ps_mean_value *form = &gate->form;
  const ps_tape *tape = gate->problem->tape;
  ps_standing standing;
  ps_gate_take(gate, x, box);
  PS_TRY(ps_gate_stand(gate, 0, &standing));
  bool alive = standing != PS_ONE_FAILS, is_able = ps_gate_can_be_precise(gate);
  if (alive && is_able) {
    PS_TRY(ps_mean_value_expand(form, box, gate->point, PS_TO_NARROW));
    PS_TRY(ps_mean_value_sharpen(form, box, gate->point));
    for (int c = 0; c < tape->constraint_count; c++) {
      int sign = ps_ball_sign(ps_precise_node(form->precise, tape->constraints[c].node));
      ps_relation relation = tape->constraints[c].relation;
      alive &= sign == 0 || relation == PS_UNEQUAL || (sign < 0 && relation != PS_EQUAL);
    }
    alive = alive && ps_mean_value_narrow(form, gate->tight);
  }
  for (int j = 0; j < form->columns; j++) gate->point[form->unknown[j]].real = NAN;
  if (alive && is_able && form->preconditioned && widest_spread(form) < 1)
    PS_TRY(ps_gate_prove(gate, true));
  if (alive && is_able && !gate->found.isolated && is_linear(form)) PS_TRY(prove_linear(gate));
  if (!alive) gate->found.ruling = PS_REFUTED, gate->found.isolated = true;
  choose_point(gate);
  return ps_gate_rule(gate, judgement);
}
