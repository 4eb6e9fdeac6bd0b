#include "solve/complete/discrete/paving.h"

#include <string.h>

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

ps_status ps_pave(ps_worker *worker, const ps_cell *cell, int budget) {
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
