#include "solve/complete/explorer.h"

#include <string.h>

#include "base/memory.h"

ps_status ps_explorer_init(ps_explorer *explorer, const ps_problem *problem, const ps_list *region,
                           const ps_shapes *shapes, ps_watch watch) {
  PS_TRY(ps_worker_init(&explorer->worker, problem, region, watch));
  explorer->worker.congruences = shapes->congruences;
  explorer->cell = ps_allocate(1, ps_cell_size(problem));
  explorer->discrete = ps_discrete_new(&explorer->worker, shapes);
  if (explorer->cell == NULL || explorer->discrete == NULL) return PS_NO_MEMORY;
  explorer->has_continuum = ps_count_continuous(problem) > 0;
  if (!explorer->has_continuum) return PS_OK;
  return ps_continuum_init(&explorer->continuum, &explorer->worker);
}

void ps_explorer_free(ps_explorer *explorer) {
  ps_continuum_free(&explorer->continuum);
  ps_discrete_free(explorer->discrete);
  ps_worker_free(&explorer->worker);
  free(explorer->cell);
}

static bool has_free_discrete(const ps_problem *problem, const ps_cell *cell) {
  for (int i = 0; i < problem->unknown_count; i++)
    if (!problem->is_real[i] && ps_side_span(cell->side[i]) > 0) return true;
  return false;
}

static ps_status branch(ps_explorer *explorer, ps_cell *cell) {
  ps_worker *worker = &explorer->worker;
  if (explorer->has_continuum || has_free_discrete(worker->problem, cell)) {
    bool alive;
    PS_TRY(ps_worker_contract(worker, cell, &alive));
    if (!alive) return PS_OK;
    if (has_free_discrete(worker->problem, cell))
      return ps_discrete_branch(explorer->discrete, cell);
  }
  if (!explorer->has_continuum) {
    ps_worker_load(worker, cell);
    return ps_worker_try_point(worker);
  }
  ps_verdict verdict;
  PS_TRY(ps_continuum_admits(&explorer->continuum, cell, &verdict));
  if (verdict == PS_HOLDS) return ps_continuum_branch(&explorer->continuum, cell);
  return verdict == PS_UNSURE ? ps_list_push(&worker->undecided, cell) : PS_OK;
}

ps_status ps_explorer_step(ps_explorer *explorer) {
  ps_list *stack = &explorer->worker.stack;
  ps_cell *cell = memcpy(explorer->cell, ps_list_top(stack), stack->record_size);
  size_t height = --stack->count;
  ps_status status = branch(explorer, cell);
  if (status != PS_OK) {
    stack->count = height + 1;
    memcpy(ps_list_top(stack), cell, stack->record_size);
    return status;
  }
  if (stack->count == height) explorer->share_done += cell->share;
  for (size_t i = height; i < stack->count; i++)
    ((ps_cell *)ps_list_at(stack, i))->share = cell->share / (double)(stack->count - height);
  return PS_OK;
}
