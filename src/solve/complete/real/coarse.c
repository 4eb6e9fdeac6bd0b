#include "solve/complete/real/coarse.h"

// Widths against the side's own size, or 1 if that is more, or the box if that is less.
#define FINE 1e-5           // Newton's method needs two more steps from here
#define TIGHT 1e-11         // what is left does not hamper a later block
#define WIDTH_MERIT 0.02    // against the most blamed side: so that none is put off for ever
#define BLIND_WIDTH_MERIT 2 // where something is unbounded, since the blame then misses that

ps_status ps_coarse_init(ps_coarse *coarse, ps_worker *worker, const int *unknown, int count,
                         const ps_scale *scale) {
  *coarse = (ps_coarse){worker, count, unknown, .scale = scale};
  if (count < 2) return PS_OK; // one unknown needs few cells, and has Taylor forms
  PS_TRY(ps_network_init(&coarse->network, worker->problem->tape, &worker->cursor));
  PS_TRY(ps_propagator_init(&coarse->propagator, &coarse->network, &worker->cursor));
  coarse->effort.cell_cost = 500 + 5 * coarse->propagator.sweep_cost;
  return ps_affine_init(&coarse->affine, &coarse->network, &worker->cursor);
}

void ps_coarse_free(ps_coarse *coarse) {
  free(coarse->origin);
  ps_affine_free(&coarse->affine);
  ps_propagator_free(&coarse->propagator);
  ps_network_free(&coarse->network);
}

// A side that is nearly too narrow to be split counts as within any share.
static bool is_within(const ps_coarse *coarse, int i, ps_interval side, double share) {
  const ps_problem *problem = coarse->worker->problem;
  double radius = ps_box_radius(problem, i, side), scale = ps_clamp(ps_magnitude(side), 1, radius);
  return ps_half_width(side) <= ps_max(share * scale, 4 * ps_least_split(coarse->scale, i, side));
}

// With a lead, only the blocks that go first count. *last is INT32_MAX if all are fine.
static void find_focus(const ps_coarse *coarse, const ps_cell *cell, int lead, int *first,
                       int *last) {
  *first = *last = INT32_MAX;
  for (int j = 0; j < coarse->count; j++) {
    int i = coarse->unknown[j], block = coarse->affine.block[i];
    ps_interval side = ps_side_range(cell->side[i], true);
    if (block >= *last ||
        (lead > 0 && (block > coarse->order.furthest || coarse->origin[block] < lead)))
      continue;
    if (!is_within(coarse, i, side, FINE)) *last = block;
    if (block < *first && (block == *last || !is_within(coarse, i, side, TIGHT))) *first = block;
  }
}

void ps_coarse_focus(ps_coarse *coarse, const ps_cell *cell) {
  ps_block_order *order = &coarse->order;
  int first, last;
  find_focus(coarse, cell, order->lead, &first, &last);
  if (order->lead == 0 && last < order->furthest && order->furthest < INT32_MAX &&
      last < coarse->origin[order->furthest]) {
    order->lead = coarse->origin[order->furthest];
    find_focus(coarse, cell, order->lead, &first, &last);
  }
  if (last > order->furthest) order->furthest = last;
  if (order->lead > 0 && last == INT32_MAX)
    find_focus(coarse, cell, order->lead = 0, &first, &last);
  coarse->is_linearized &= first == coarse->first_block && last == coarse->last_block;
  coarse->first_block = first, coarse->last_block = last;
  coarse->is_coarse = last < INT32_MAX;
  coarse->outdoes_tape =
      coarse->is_coarse && coarse->network.is_faithful && !coarse->propagator.strained;
}

ps_status ps_coarse_charge(ps_coarse *coarse) {
  double work = coarse->propagator.work + coarse->affine.work;
  coarse->propagator.work = coarse->affine.work = 0;
  PS_TRY(coarse->worker->cursor.status);
  return ps_worker_spend(coarse->worker, work);
}

ps_status ps_coarse_propagate(ps_coarse *coarse, ps_cell *cell, bool *alive, double *bits) {
  bool was_coarse = coarse->is_coarse;
  coarse->has_ranges = *alive = *alive && ps_propagate(&coarse->propagator);
  *bits = 0;
  for (int j = 0; *alive && j < coarse->count; j++) {
    int i = coarse->unknown[j];
    ps_interval before = ps_side_range(cell->side[i], true),
                after = ps_meet(before, coarse->propagator.range[i]);
    *alive = !ps_is_empty(after);
    if (*alive) cell->side[i] = ps_real_side(after);
    if (ps_in_focus(coarse, i) &&
        ps_half_width(before) > TIGHT * ps_magnitude(before) + TIGHT * TIGHT)
      *bits += ps_bits_gained(before, after);
  }
  if (*alive) ps_coarse_focus(coarse, cell);
  coarse->has_collapsed = *alive && !coarse->is_coarse && (was_coarse || coarse->has_collapsed);
  coarse->propagator.work += 10 * coarse->count;
  return ps_coarse_charge(coarse);
}

ps_status ps_coarse_linearize(ps_coarse *coarse, bool *alive) {
  *alive = coarse->is_linearized || ps_affine_evaluate(&coarse->affine, coarse->propagator.range,
                                                       coarse->first_block, coarse->last_block);
  coarse->is_linearized = true;
  return ps_coarse_charge(coarse);
}

ps_status ps_coarse_rate_sides(ps_coarse *coarse, const ps_cell *cell, double *merit) {
  ps_worker_load(coarse->worker, cell);
  const ps_interval *range = coarse->worker->box;
  ps_affine *affine = &coarse->affine;
  bool bounded = ps_affine_blame(affine, coarse->first_block, coarse->last_block);
  double widest = DBL_MIN, most = DBL_MIN;
  for (int j = 0; j < coarse->count; j++) {
    int i = coarse->unknown[j];
    merit[j] = -1;
    if (!ps_in_focus(coarse, i) || is_within(coarse, i, range[i], TIGHT)) continue;
    merit[j] = ps_side_size(coarse->worker->problem, i, range[i]);
    widest = ps_max(merit[j], widest), most = ps_max(affine->blame[i], most);
  }
  for (int j = 0; j < coarse->count; j++) {
    int i = coarse->unknown[j];
    if (merit[j] < 0) continue;
    double left = ps_half_width(range[i]) / affine->forms[i].radius; // since it was linearized
    merit[j] = (bounded ? WIDTH_MERIT : BLIND_WIDTH_MERIT) * merit[j] / widest +
               ps_clamp(left * affine->blame[i] / most, 0, 1);
  }
  return ps_coarse_charge(coarse);
}
