// Roots that no interval test can isolate: multiple ones, points of curves, ends of domains.
// Newton's method in ball arithmetic converges to those, however slowly, while it wanders about a
// near miss and runs away along a tail.
#include "base/memory.h"
#include "solve/accept/ball_step.h"

enum {
  MAX_ITERATIONS = 600, // for 150 bits at the rate of a fivefold root
  PATIENCE = 24,        // iterations without a step half as long as the shortest so far
  MAX_RETREATS = 8,     // from where the tape is undefined
  FIRST_BITS = 768,     // at most: a way that leads nowhere should cost little
  HIGH_BITS = 2048,     // at which a root of multiplicity 25 still shows to PS_DEPTH
  MAX_DEFLATED = 30,    // unknowns, each of which then costs an evaluation in every step
  SLACK = 256, // the way that is left is at most so many steps: the multiplicity, or its like
};
static const double STEADY = 0.02; // two ratios of steps that agree so well tell the multiplicity
static const double FAR =
    0x1p-10; // steps this long are on their way elsewhere, and try the patience

typedef struct {
  long double target;        // for the length of a step
  long double length, noise; // of the step in hand
  long double noise_before;  // at this point, with fewer bits
  ps_ball_step newton;
  ps_gate *gate;
  ps_ball *from, *last_step; // by column
  long double *ratio;        // of each column's last two steps
  int bits, rank_before;
  int short_steps; // in a row: one may be followed by a long one, where slopes are singular
  bool is_blurred; // the last step, and not the target, says how well the root is placed
} polish;

static ps_ball *coordinate(const polish *s, int j) {
  return ps_ball_step_coordinate(&s->newton, j);
}

static long double length_of(const polish *s, long double *noise) {
  long double length = 0;
  *noise = 0;
  for (int j = 0; j < s->newton.columns; j++) {
    length = fmaxl(length, ps_ball_above(ps_ball_middle(s->newton.step[j])));
    *noise = fmaxl(*noise, s->newton.step[j].radius);
  }
  return length;
}

static long double signed_size(ps_ball a) {
  return a.negative ? -ps_ball_above(a) : ps_ball_above(a);
}

// Toward a root of multiplicity m the steps shrink by 1 - 1/m, and m times the step goes all the
// way.
static bool is_near(long double ratio, long double other) {
  return ratio > 0.2L && ratio < 0.995L && fabsl(ratio - other) < STEADY * (1 - ratio);
}

static double stretch_for(long double ratio) {
  double stretch = (double)(1 / (1 - ratio));
  return fabs(stretch - round(stretch)) < STEADY * stretch ? round(stretch) : stretch;
}

// Sets the point to a share of the last step from where that began.
static void go(polish *s, int j, double share) {
  ps_precision *wide = &s->gate->wide;
  ps_ball step = ps_ball_product(wide, s->last_step[j], ps_ball_double(wide, share));
  *coordinate(s, j) = ps_ball_middle(ps_ball_difference(wide, s->from[j], step));
}

// A stretched step stops short by about the target, as ever more bits are needed further in.
static bool advance(polish *s, long double length, bool may_stretch) {
  long double leading = 0; // the ratio of the longest steps, if it is steady
  int shortfall = ilogbl(s->target) - 2 - ilogbl(fmaxl(length, LDBL_MIN));
  bool stretched = false;
  for (int pass = 0; pass < 2; pass++) {
    for (int j = 0; j < s->newton.columns; j++) {
      long double last = signed_size(s->last_step[j]),
                  ratio = last != 0 ? signed_size(s->newton.step[j]) / last : 0;
      bool is_steady =
          may_stretch && shortfall < -2 && (is_near(ratio, s->ratio[j]) || is_near(ratio, leading));
      if (pass == 0 && is_steady && ps_ball_above(s->newton.step[j]) >= length) leading = ratio;
      if (pass == 0) continue;
      s->ratio[j] = ratio;
      s->from[j] = *coordinate(s, j);
      s->last_step[j] = ps_ball_copy(&s->gate->wide.arena, ps_ball_middle(s->newton.step[j]));
      go(s, j, is_steady ? stretch_for(ratio) : 1);
      if (is_steady)
        *coordinate(s, j) = ps_ball_middle(ps_ball_sum(
            &s->gate->wide, *coordinate(s, j), ps_ball_shifted(s->last_step[j], shortfall)));
      stretched |= is_steady;
    }
  }
  return stretched;
}

// Before the first step, the way back is a few units of the last place, in one direction after
// another.
static void retreat(polish *s, int retreats, bool has_stepped) {
  uint64_t signs = (uint64_t)(retreats - 1) / 2 * 0x9E3779B97F4A7C15U;
  for (int j = 0; j < s->newton.columns; j++) {
    s->ratio[j] = 0;
    if (!has_stepped) s->last_step[j] = ps_ball_shifted(s->from[j], 3 - DBL_MANT_DIG + retreats);
    // Where a square root ends, the step is twice too long.
    go(s, j,
       has_stepped                               ? ldexp(0.9999, -retreats)
       : (retreats + (signs >> j % 64)) % 2 == 0 ? 1
                                                 : -1);
  }
}

static bool turns_back(const polish *s) {
  long double both = 0, last = 0;
  for (int j = 0; j < s->newton.columns; j++) {
    both += signed_size(s->newton.step[j]) * signed_size(s->last_step[j]);
    last += signed_size(s->last_step[j]) * signed_size(s->last_step[j]);
  }
  return both < -0.75L * last;
}

static bool is_on_leash(const polish *s, const ps_interval *leash) {
  for (int j = 0; j < s->newton.columns; j++)
    if (!ps_holds(leash[s->gate->form.unknown[j]], ps_ball_value(*coordinate(s, j)))) return false;
  return true;
}

// The tape's own uncertainty leaves the step as long as it is. That may still place the root well.
static ps_polish_ending ending_in_noise(polish *s) {
  long double row_noise;
  if (!ps_ball_step_explains(&s->newton, SLACK, &row_noise)) return PS_DIVERGES;
  bool is_placed = s->newton.rank == s->newton.columns && s->newton.deflated < 0;
  s->is_blurred = true;
  for (int j = 0; j < s->newton.columns; j++)
    is_placed &= SLACK * ps_ball_above(s->newton.step[j]) <=
                 PS_TIGHT * ps_gate_scale(s->gate, s->gate->form.unknown[j],
                                          ps_ball_value(*coordinate(s, j)));
  return is_placed ? PS_CONVERGES : PS_DROWNS;
}

typedef enum { GO_ON, LOOK_AGAIN, STOP } decision;

// Stops at the root, or in noise that more bits have not lowered.
static decision assess(polish *s, ps_polish_ending *ending) {
  long double row_noise = 0;
  bool is_noisy = s->noise > s->target && s->noise > s->length / SLACK;
  bool arrived =
      !is_noisy && s->short_steps >= 2 && ps_ball_step_explains(&s->newton, SLACK, &row_noise);
  bool may_hide_rank = s->newton.rank < s->newton.columns && s->bits < HIGH_BITS;
  if (!is_noisy && !(arrived && row_noise > (may_hide_rank ? 0 : s->target * s->target))) {
    if (arrived) *ending = PS_CONVERGES;
    return arrived ? STOP : GO_ON;
  }
  long double noise = is_noisy ? s->noise : row_noise;
  bool is_inherent = s->gate->may_be_blurred && s->newton.rank == s->rank_before &&
                     noise > s->noise_before * 0x1p-32L;
  if (is_inherent) *ending = ending_in_noise(s);
  if (is_inherent || s->bits > 4 * PS_MAX_DEPTH) return STOP;
  s->noise_before = noise, s->rank_before = s->newton.rank;
  s->bits = 2 * s->bits > HIGH_BITS ? 2 * s->bits : HIGH_BITS;
  return LOOK_AGAIN;
}

static ps_status iterate(polish *s, const ps_interval *leash, ps_polish_ending *ending) {
  long double shortest = INFINITY, last_length = INFINITY;
  int retreats = 0, idle = 0, unstretched = 0;
  bool stretched = false;
  *ending = PS_DIVERGES;
  s->short_steps = 0, s->noise_before = INFINITY;
  for (int j = 0; j < s->newton.columns; j++)
    s->from[j] = *coordinate(s, j), s->last_step[j] = (ps_ball){0}, s->ratio[j] = 0;
  for (int iteration = 0; iteration < MAX_ITERATIONS && idle < PATIENCE; iteration++, idle++) {
    bool defined = is_on_leash(s, leash);
    if (defined) PS_TRY(ps_ball_step_find(&s->newton, NULL, s->bits, &defined));
    if (defined) s->length = length_of(s, &s->noise);
    if (defined && s->length > s->target) s->short_steps = 0;
    if (stretched &&
        (!defined || s->length > last_length + s->noise)) { // it has gone between two roots
      for (int j = 0; j < s->newton.columns; j++) go(s, j, 1);
      stretched = false, unstretched = iteration + PATIENCE / 4;
    } else if (!defined || (retreats == 0 && s->length > 4 * s->noise && turns_back(s))) {
      if (++retreats > MAX_RETREATS) break;
      retreat(s, retreats, last_length < INFINITY);
    } else {
      s->short_steps += s->length <= s->target && s->noise_before == INFINITY;
      decision next = assess(s, ending);
      if (next == STOP) break;
      if (next == LOOK_AGAIN) continue;
      idle = s->length < shortest / 2 ? 0 : idle + 2 * (s->length > FAR);
      if (idle == 0) shortest = s->length;
      stretched = advance(s, s->length, iteration >= unstretched);
      last_length = s->length, retreats = 0, s->noise_before = INFINITY;
    }
  }
  if (ps_precise_underflows(s->gate->form.precise)) *ending = PS_DIVERGES;
  return PS_OK;
}

// One row cannot lead several unknowns down a narrow valley, unless its gradient helps.
static ps_status converge(polish *s, const ps_interval *leash, ps_polish_ending *ending) {
  ps_ball_step *newton = &s->newton;
  PS_TRY(iterate(s, leash, ending));
  if (*ending != PS_DIVERGES || newton->rank == 0 || newton->rank == newton->columns ||
      newton->columns > MAX_DEFLATED)
    return PS_OK;
  newton->deflated = newton->row_at[newton->rank - 1];
  PS_TRY(ps_gate_widen(s->gate));
  return iterate(s, leash, ending);
}

// The way may lead to where a term is smaller than it was at the start, as down a tail.
static ps_status confirm_depth(polish *s, const ps_interval *leash, ps_polish_ending *ending,
                               int *depth) {
  for (int round = 0; *ending == PS_CONVERGES && !s->is_blurred; round++) {
    int needed;
    PS_TRY(ps_gate_depth(s->gate, &needed));
    if (needed <= *depth + PS_DEPTH / 4)
      return ps_precise_evaluate(s->gate->form.precise, s->gate->centre, s->bits);
    *ending = PS_DIVERGES, *depth = needed;
    s->target = ldexpl(1, -needed);
    if (round == 0 && needed <= PS_MAX_DEPTH) PS_TRY(iterate(s, leash, ending));
  }
  return PS_OK;
}

ps_status ps_gate_polish(ps_gate *gate, const ps_interval *leash, ps_polish_ending *ending,
                         int *bits) {
  size_t k = (size_t)gate->form.columns;
  int depth;
  *ending = PS_DROWNS;
  if (!ps_ball_step_is_affordable(gate)) return PS_OK;
  PS_TRY(ps_gate_widen(gate));
  PS_TRY(ps_gate_depth(gate, &depth));
  *ending = PS_DIVERGES;
  if (depth > PS_MAX_DEPTH) return PS_OK;
  polish s = {.gate = gate,
              .bits = 3 * depth < FIRST_BITS ? 3 * depth : FIRST_BITS,
              .target = ldexpl(1, -depth),
              .from = PS_NEW(ps_ball, 2 * k),
              .ratio = PS_NEW(long double, k)};
  ps_status status = ps_ball_step_init(&s.newton, gate);
  if (s.from == NULL || s.ratio == NULL) status = PS_NO_MEMORY;
  if (status == PS_OK) s.last_step = s.from + k, status = converge(&s, leash, ending);
  if (status == PS_OK) status = confirm_depth(&s, leash, ending, &depth);
  for (int i = 0; i < gate->problem->unknown_count; i++)
    gate->around[i] = ps_ball_widened(gate->centre[i], SLACK * s.target);
  for (int j = 0; s.is_blurred && j < gate->form.columns; j++)
    gate->around[gate->form.unknown[j]] =
        ps_ball_widened(*coordinate(&s, j), SLACK * ps_ball_above(s.newton.step[j]));
  *bits = s.bits > 2 * depth ? s.bits : 2 * depth;
  ps_ball_step_free(&s.newton);
  free(s.from);
  free(s.ratio);
  return status;
}
