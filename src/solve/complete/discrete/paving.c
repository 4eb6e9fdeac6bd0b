// Intervals can often refute cubes where they cannot refute slabs. So before a long enumeration a
// little time goes into cubes, and the cell shrinks to the hull of those that survive.
#include <stdlib.h>
#include <string.h>

#include "solve/complete/technique.h"

#define LONG_SEARCH 1e7      // nanoseconds; a shorter one is not worth paving
#define BUDGET 0.005         // of the search's cost, which is what a vain attempt loses
#define MAX_QUEUE 0x1p24     // bytes
enum { MIN_MEMBERS = 256 };  // a narrower unknown is soon fixed, which gains more
enum { CURVE_CUBES = 2048 }; // more do not tighten the hull of a curve
enum { GROWTH = 8 };         // of the number of cubes, so that the last attempt costs the most

static int widest_side(const ps_problem *problem, const ps_cell *cell) {
  int widest = -1;
  for (int i = 0; i < problem->unknown_count; i++)
    if (!problem->is_real[i] && ps_side_span(cell->side[i]) > 0 &&
        (widest < 0 || ps_side_span(cell->side[i]) > ps_side_span(cell->side[widest])))
      widest = i;
  return widest;
}

// Cuts the cell into cubes, breadth first, and leaves those that survive in queue[*head...].
static ps_status cut_into_cubes(ps_worker *worker, ps_cell *scratch, int budget, ps_list *queue,
                                size_t *head) {
  for (; budget > 0 && *head < queue->count; budget--) {
    memcpy(scratch, ps_list_at(queue, (*head)++), queue->record_size);
    bool alive;
    PS_TRY(ps_worker_contract(worker, scratch, &alive));
    int widest = alive ? widest_side(worker->problem, scratch) : -1;
    if (widest >= 0)
      PS_TRY(ps_worker_bisect(worker, scratch, widest, queue));
    else if (alive)
      PS_TRY(ps_list_push(queue, scratch));
  }
  return PS_OK;
}

// Contracts up to `budget` cubes, and pushes the hull unless it is empty.
static ps_status pave(ps_worker *worker, const ps_cell *cell, int budget) {
  const ps_problem *problem = worker->problem;
  ps_list queue = ps_empty_list(ps_cell_size(problem));
  size_t head = 0;
  PS_TRY(ps_list_push(&worker->stack, cell));
  ps_cell *hull = ps_list_top(&worker->stack);
  ps_status status = ps_list_push(&queue, cell);
  if (status == PS_OK) status = cut_into_cubes(worker, hull, budget, &queue, &head);
  if (head == queue.count) worker->stack.count--;
  for (size_t k = head; k < queue.count; k++) {
    const ps_side *cube = ((const ps_cell *)ps_list_at(&queue, k))->side;
    for (int i = 0; i < problem->unknown_count; i++) {
      ps_side *side = &hull->side[i];
      if (k == head) *side = problem->is_real[i] ? cell->side[i] : cube[i];
      if (problem->is_real[i]) continue;
      if (cube[i].lo.integer < side->lo.integer) side->lo = cube[i].lo;
      if (cube[i].hi.integer > side->hi.integer) side->hi = cube[i].hi;
    }
  }
  ps_list_free(&queue);
  return status;
}

// Cuts off the outer half of a side, at either end, for as long as contraction refutes it. That
// costs little, and often leaves one unknown with few values.
static ps_status trim(ps_worker *worker, ps_cell *cell, ps_cell *slab, bool *trimmed) {
  for (int k = 0; k < 2 * worker->survey.discrete_count; k++) {
    int i = worker->survey.rising[k / 2];
    for (bool alive = false; !alive && ps_side_span(cell->side[i]) > 1;) {
      ps_side halves[2] = {cell->side[i], cell->side[i]};
      halves[1].hi.integer = ps_side_at(cell->side[i], ps_side_span(cell->side[i]) / 2);
      halves[0].lo.integer = halves[1].hi.integer + 1;
      ps_worker_snap(worker, i, &halves[0]), ps_worker_snap(worker, i, &halves[1]);
      memcpy(slab, cell, worker->stack.record_size);
      slab->side[i] = halves[k % 2];
      PS_TRY(ps_worker_contract(worker, slab, &alive));
      if (!alive) cell->side[i] = halves[1 - k % 2], *trimmed = true;
    }
  }
  return PS_OK;
}

// Paving goes on while it halves the cost. When it does not, it tries again with more cubes.
static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_worker *worker = state;
  const ps_survey *s = &worker->survey;
  double cost = worker->rival;
  if (!(cell->paving_bar > 0) || s->freedom <= 0) return PS_OK;
  if (cost < LONG_SEARCH || s->discrete_count < 2) cell->paving_bar = 0;
  if (cell->paving_bar == 0 || s->members[s->rising[0]] < MIN_MEMBERS) return PS_OK;

  ps_cell *slab = malloc(worker->stack.record_size);
  bool trimmed = false;
  ps_status status = slab != NULL ? trim(worker, cell, slab, &trimmed) : PS_NO_MEMORY;
  free(slab);
  *effect = PS_NARROWED; // in any case the trials have overwritten the survey's spreads
  if (status != PS_OK || trimmed) return status;

  if (cost > cell->paving_bar) cell->cubes *= GROWTH;
  double most = s->freedom == 1 ? CURVE_CUBES : MAX_QUEUE / (double)worker->stack.record_size;
  cell->paving_bar = cell->cubes <= ps_min(BUDGET * cost / s->cell_cost, most) ? cost / 2 : 0;
  if (cell->paving_bar == 0) return PS_OK;
  *effect = PS_DISPOSED;
  return pave(worker, cell, cell->cubes);
}

const ps_technique ps_paving_technique = {"paving", PS_DISCRETE_CELLS, PS_NARROWS_SLOWLY, .rank = 3,
                                          .run = run};
