// An equation or inequality that is linear in a line's unknown is solved, and not tested.
#include "solve/complete/scan/line.h"

// Narrows the offsets [*least, *most] to those t with value + slope t < 0.
static void keep_negative(ps_int128 value, ps_int128 slope, ps_int128 *least, ps_int128 *most) {
  if (slope == 0) {
    if (value >= 0) *most = -1;
  } else if (slope > 0) {
    ps_int128 last = slope == 1 ? -1 - value : ps_wide_floor(-1 - value, slope);
    if (last < *most) *most = last;
  } else {
    ps_int128 first = slope == -1 ? value + 1 : ps_wide_ceiling(value + 1, -slope);
    if (first > *least) *least = first;
  }
}

bool ps_line_bound(ps_line *line, ps_side *side) {
  ps_int128 least = 0, most = ps_side_span(*side), values[2];
  bool sampled = false;
  for (ps_filter *f = line->filters; f < line->filters + line->filter_count && least <= most; f++) {
    const ps_step *step = ps_step_at(line->block->program, f->check->step);
    f->bounds = false;
    if (step->op != PS_STEP_IS_ZERO && step->op != PS_STEP_IS_NEGATIVE) continue;
    if (ps_line_degree(line, step->operands[0]) != 1) continue;
    if (!sampled) ps_line_sample(line, side->lo.integer, 2);
    sampled = true;
    f->bounds = ps_line_values(line, step->operands[0], 2, values);
    if (!f->bounds) continue;
    bool is_equation = step->op == PS_STEP_IS_ZERO;
    keep_negative(values[0] - is_equation, values[1] - values[0], &least, &most);
    if (is_equation) keep_negative(-values[0] - 1, values[0] - values[1], &least, &most);
  }
  if (least > most) return false;
  *side = ps_discrete_side(ps_side_at(*side, (uint64_t)least), ps_side_at(*side, (uint64_t)most));
  return true;
}
