// Follows an isolated root past the last digit of a double. The centre is a float of any length,
// and the root's offset from it is enclosed in doubles. With the residuals from ball arithmetic,
// each of Krawczyk's steps then gains as many digits as the slopes have.
#include "solve/accept/ball_step.h"

enum {
  BITS_PER_PIVOT = 32, // that an elimination may lose; Hilbert's matrix loses 5
  MAX_STEPS = 256,     // to reach PS_MAX_DEPTH at 16 bits each
  RESCALING = 400, // bits by which the offsets are magnified at a time, before they could underflow
};

static const double ROUGH = 0x1p-16; // slopes that vary more are taken from ball arithmetic

typedef struct {
  ps_gate *gate;
  int shift; // `offsets` and `values` are magnified by 2^shift
  int bits;
} refinement;

// The slopes must hold around `tight` too, as the centre is rounded.
static ps_status linearize(ps_gate *gate) {
  ps_mean_value *form = &gate->form;
  for (int i = 0; i < gate->problem->unknown_count; i++) {
    gate->box[i] = gate->is_free[i] ? ps_widened(gate->tight[i], 2 * DBL_EPSILON) : gate->tight[i];
    if (gate->is_free[i]) gate->point[i].real = ps_middle(gate->tight[i]);
    gate->near[i] = gate->point[i];
  }
  PS_TRY(ps_gate_widen(gate));
  ps_precise_unscale(form->precise);
  PS_TRY(ps_mean_value_expand(form, gate->box, gate->near, PS_TO_PROVE));
  bool is_rough = !form->preconditioned;
  for (int j = 0; j < form->columns; j++) {
    int i = form->unknown[j];
    gate->offsets[j] = ps_difference(gate->tight[i], ps_just(gate->point[i].real));
    is_rough = is_rough || ps_mean_value_spread(form, j) > ROUGH;
  }
  for (int at = 0; !is_rough && at < form->slopes.start[form->rows];
       at++) { // so that its row is scaled
    double size = ps_magnitude(form->slopes.entry[at]);
    is_rough = size > 0 && size < ldexp(1, -PS_UNSCALED_ORDER);
  }
  return is_rough ? ps_mean_value_sharpen(form, gate->box, gate->near) : PS_OK;
}

// *alive is false if no solution is left; *gained, if the enclosure has not halved.
static ps_status step(refinement *r, bool *alive, bool *gained) {
  ps_gate *gate = r->gate;
  ps_mean_value *form = &gate->form;
  PS_TRY(ps_precise_evaluate(form->precise, gate->centre, r->bits));
  *gained = false;
  for (int row = 0; row < form->rows; row++) {
    int equation = form->equation[row];
    ps_ball value = ps_precise_node(form->precise, gate->problem->tape->constraints[equation].node);
    gate->values[row] =
        ps_ball_range(ps_ball_shifted(value, r->shift + ps_precise_scale(form->precise, equation)));
    if (!(ps_magnitude(gate->values[row]) <= DBL_MAX)) return PS_OK;
  }
  ps_mean_value_contract(form, gate->values, gate->offsets, gate->image);
  for (int j = 0; j < form->columns && *alive; j++) {
    ps_interval left = ps_meet(gate->offsets[j], gate->image[j]);
    *alive = !ps_is_empty(left);
    *gained |= ps_width(left) < 0.5 * ps_width(gate->offsets[j]) &&
               ps_width(gate->offsets[j]) > ldexp(1, -2 * RESCALING - DBL_MANT_DIG);
    gate->offsets[j] = left;
  }
  for (int row = 0; row < form->rows && *alive; row++)
    *alive =
        ps_holds(ps_sum(gate->values[row], ps_mean_value_row_product(form, row, gate->offsets)), 0);
  return PS_OK;
}

// Moves the centre to the middle of the enclosure, which is then `around`.
static void recentre(refinement *r) {
  ps_gate *gate = r->gate;
  ps_precision *wide = &gate->wide;
  double largest = 0;
  wide->bits = 2 * PS_MAX_DEPTH; // so that these sums are exact
  for (int j = 0; j < gate->form.columns; j++) {
    int i = gate->form.unknown[j];
    double middle = ps_middle(gate->offsets[j]);
    gate->centre[i] = ps_ball_sum(wide, gate->centre[i],
                                  ps_ball_shifted(ps_ball_double(wide, middle), -r->shift));
    gate->offsets[j] = ps_difference(gate->offsets[j], ps_just(middle));
    gate->around[i] =
        ps_ball_widened(gate->centre[i], ldexpl(ps_magnitude(gate->offsets[j]), -r->shift));
    largest = ps_max(largest, ps_magnitude(gate->offsets[j]));
  }
  for (; largest <= ldexp(1, -RESCALING) && r->shift <= PS_MAX_DEPTH; r->shift += RESCALING) {
    largest = ldexp(largest, RESCALING);
    for (int j = 0; j < gate->form.columns; j++)
      gate->offsets[j] = ps_scaled(gate->offsets[j], ldexp(1, RESCALING));
  }
}

// Is every coordinate known to `depth` bits after the point, or unless `deeply`, to a double?
static bool is_done(const ps_gate *gate, int depth, bool deeply) {
  for (int j = 0; j < gate->form.columns; j++) {
    ps_ball x = gate->around[gate->form.unknown[j]];
    if (x.radius > ldexpl(1, -depth) &&
        (deeply || x.radius > ps_ball_below(x) * (DBL_EPSILON / 64)))
      return false;
  }
  return true;
}

ps_status ps_gate_refine(ps_gate *gate, bool deeply, int *bits, bool *is_resolved) {
  int depth;
  PS_TRY(linearize(gate));
  PS_TRY(ps_gate_depth(gate, &depth));
  refinement r = {gate, 0, 2 * depth < 2 * PS_MAX_BITS ? 2 * depth : 2 * PS_MAX_BITS};
  bool alive = true, gained = gate->form.preconditioned;
  recentre(&r);
  for (int steps = 0; gained && steps < MAX_STEPS && !is_done(gate, depth, deeply); steps++) {
    PS_TRY(step(&r, &alive, &gained));
    *bits = 0;
    if (!alive) return PS_OK;
    recentre(&r);
  }
  if (gate->wide.arena.failed) return PS_NO_MEMORY;
  *bits = r.bits;
  *is_resolved = is_done(gate, depth, true);
  memcpy(gate->box, gate->tight, (size_t)gate->problem->unknown_count * sizeof *gate->box);
  ps_gate_round(gate);
  for (int j = 0; j < gate->form.columns; j++) {
    int i = gate->form.unknown[j];
    gate->tight[i] = ps_meet(gate->tight[i], gate->box[i]);
  }
  return PS_OK;
}

// The interval Newton operator holds every root of the box. Inside the box, it holds exactly one.
static ps_status take_interval_step(ps_ball_step *s, int *bits) {
  ps_gate *gate = s->gate;
  int depth;
  bool defined, inside = true, outside = false;
  PS_TRY(ps_gate_widen(gate));
  PS_TRY(ps_gate_depth(gate, &depth));
  for (int j = 0; j < s->columns; j++) {
    int i = gate->form.unknown[j];
    gate->around[i] = ps_ball_widened(gate->centre[i], ps_up(ps_width(gate->unique[i])));
  }
  int precision = (depth < PS_MAX_DEPTH ? 4 * depth : PS_MAX_DEPTH) + BITS_PER_PIVOT * s->columns;
  PS_TRY(ps_ball_step_find(s, gate->around, precision, &defined));
  if (!defined || s->rank < s->columns) return PS_OK;
  for (int j = 0; j < s->columns; j++) {
    int i = gate->form.unknown[j];
    gate->around[i] =
        ps_ball_copy(&gate->wide.arena, ps_ball_difference(&s->p, gate->centre[i], s->step[j]));
    ps_interval image = ps_ball_range(gate->around[i]);
    inside &= ps_within(image, gate->unique[i]) && gate->around[i].radius <= ldexpl(1, -depth);
    outside |= ps_is_empty(ps_meet(image, gate->tight[i]));
  }
  if (s->p.arena.failed || gate->wide.arena.failed) return PS_NO_MEMORY;
  *bits = outside ? 0 : inside ? precision : -1;
  if (*bits > 0) ps_gate_round(gate);
  return PS_OK;
}

ps_status ps_gate_eliminate(ps_gate *gate, int *bits) {
  *bits = -1;
  if (gate->form.rows < gate->form.columns || !ps_ball_step_is_affordable(gate)) return PS_OK;
  ps_ball_step s;
  ps_status status = ps_ball_step_init(&s, gate);
  if (status == PS_OK) status = take_interval_step(&s, bits);
  ps_ball_step_free(&s);
  return status;
}
