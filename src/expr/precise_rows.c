// The equations' values and slopes from ball arithmetic, as intervals of doubles.
#include <stdlib.h>

#include "expr/precise_polynomial.h"
#include "expr/precise_workspace.h"

enum {
  FIRST_BITS = 128,           // enough where fewer than 20 digits cancel
  MAX_BITS = 2 * PS_MAX_BITS, // holds the product of any two constants
  SHARP_BITS = 56,            // a ball this narrow is as good as a double can be
  DEEP = 1200,                // bits: this far below an equation's slopes, no double is left
};

static const long double THIN = 0x1p-20L; // slopes that vary less need no second opinion

// Evaluates at `point` with ever more bits, for as long as that makes some equation sharper.
static ps_status sharpen(ps_precise *precise, const ps_coordinate *point, int *bits) {
  const ps_tape *tape = precise->tape;
  ps_precision maker = {.arena = precise->kept_at_point};
  ps_arena_empty(&maker.arena);
  for (int j = 0; j < tape->unknown_count; j++)
    if (precise->varies[j]) precise->x[j] = ps_ball_double(&maker, point[j].real);
  precise->kept_at_point = maker.arena;
  for (*bits = FIRST_BITS;; *bits *= 4) {
    PS_TRY(ps_precise_evaluate(precise, precise->x, *bits));
    bool gaining = false, in_reach = *bits < DEEP + ps_precise_span(precise);
    for (int i = 0; i < tape->equation_count; i++) {
      ps_ball now = precise->value[tape->constraints[i].node], before = precise->at_point[i];
      bool sharp = now.radius <= ldexpl(ps_ball_below(now), -SHARP_BITS);
      gaining |= !sharp &&
                 (*bits == FIRST_BITS || !ps_ball_is_known(now) || now.radius < before.radius / 2);
      precise->at_point[i] = ps_ball_copy(&precise->kept_at_point, now);
    }
    if (precise->kept_at_point.failed) return PS_NO_MEMORY;
    if (!gaining || !in_reach || *bits >= MAX_BITS) return PS_OK;
  }
}

ps_status ps_precise_expand(ps_precise *precise, const ps_coordinate *point,
                            const ps_interval *box) {
  int bits;
  ps_precise_fix(precise, point);
  PS_TRY(sharpen(precise, point, &bits));
  for (int j = 0; j < precise->tape->unknown_count; j++) {
    if (!precise->varies[j]) continue;
    long double x = point[j].real;
    precise->x[j] = ps_ball_widened(precise->x[j], fmaxl(box[j].hi - x, x - box[j].lo));
  }
  int enough = FIRST_BITS + ps_precise_span(precise);
  return ps_precise_evaluate(precise, precise->x, bits < enough ? bits : enough);
}

static ps_status narrow_by_expansion(ps_precise *precise, int equation) {
  int count = 0, column = 0;
  for (int j = 0; j < precise->tape->unknown_count; j++)
    if (precise->varies[j]) count++, column = j;
  ps_ball *slopes = &precise->row[column];
  if (count != 1 || slopes->radius <= ps_ball_below(*slopes) * THIN) return PS_OK;
  double operations = 0;
  precise->scratch.bits +=
      FIRST_BITS + ps_precise_span(precise); // the expansion about 0 cancels too
  ps_ball other =
      ps_polynomial_slopes(&precise->scratch, precise->tape, precise->varies, precise->value,
                           precise->tape->constraints[equation].node, &operations);
  precise->scratch.bits -= FIRST_BITS + ps_precise_span(precise);
  if (other.radius < slopes->radius) *slopes = ps_ball_copy(&precise->kept, other);
  return ps_precise_clear(precise, operations);
}

ps_status ps_precise_row(ps_precise *precise, int equation, ps_interval *value,
                         ps_interval *by_unknown) {
  int n = precise->tape->unknown_count, order = 0;
  PS_TRY(ps_precise_slopes(precise, equation, precise->row));
  PS_TRY(narrow_by_expansion(precise, equation));
  long double largest = 0;
  for (int j = 0; j < n; j++) largest = fmaxl(largest, ps_ball_above(precise->row[j]));
  if (largest < INFINITY) frexpl(largest, &order);
  int scale = precise->scale[equation] = abs(order) > PS_UNSCALED_ORDER ? -order : 0;
  bool is_smooth = ps_ball_is_known(precise->value[precise->tape->constraints[equation].node]);
  *value = ps_ball_range(ps_ball_shifted(precise->at_point[equation], scale));
  for (int j = 0; j < n; j++)
    by_unknown[j] =
        is_smooth ? ps_ball_range(ps_ball_shifted(precise->row[j], scale)) : PS_ALL_REALS;
  return PS_OK;
}

int ps_precise_scale(const ps_precise *precise, int equation) { return precise->scale[equation]; }

void ps_precise_unscale(ps_precise *precise) {
  for (int i = 0; i < precise->tape->equation_count; i++) precise->scale[i] = 0;
}
