#include "solve/complete/complete.h"

#include <string.h>

#include "base/memory.h"
#include "solve/complete/intake.h"
#include "solve/complete/merge.h"
#include "solve/complete/pool.h"
#include "solve/complete/real/candidate.h"
#include "solve/complete/region.h"

// Curves are covered by this many boxes, beyond one for each cluster: few enough to read. Hulls
// grow from 2^-FINEST_HULL of the box until that is reached.
enum { SPARE_BOXES = 32, FINEST_HULL = 6 };

struct ps_prover {
  ps_pool pool;
  ps_list unproved; // offered points, as finds
  ps_list clusters;
};

static ps_status prove_offer(ps_prover *p, const ps_coordinate *x, const ps_evidence *evidence) {
  ps_explorer *explorer = &p->pool.caller.explorer;
  ps_worker *worker = &explorer->worker;
  int n = worker->problem->unknown_count;
  if (!explorer->has_continuum) return ps_worker_report(worker, x, NULL, *evidence);

  for (int i = 0; i < n; i++) explorer->cell->side[i] = (ps_side){x[i], x[i]};
  ps_verdict verdict;
  bool settled;
  PS_TRY(ps_continuum_admits(&explorer->continuum, explorer->cell, &verdict));
  if (verdict != PS_HOLDS) return PS_OK;
  ps_worker_load(worker, explorer->cell);
  PS_TRY(ps_prove_root(&explorer->continuum.candidate, explorer->cell, worker->box, &settled));
  if (settled) return PS_OK;
  PS_TRY(ps_list_push(&p->unproved, NULL));
  ps_find *find = ps_list_top(&p->unproved);
  find->evidence = *evidence;
  memcpy(find->x, x, (size_t)n * sizeof *x);
  return PS_OK;
}

ps_status ps_prover_offer(ps_prover *prover, const ps_coordinate *x, const ps_evidence *evidence) {
  return ps_pool_settle(&prover->pool, prove_offer(prover, x, evidence));
}

ps_status ps_prover_advance(ps_prover *prover, double budget, ps_headway *headway) {
  ps_pool *pool = &prover->pool;
  PS_TRY(ps_pool_run(pool, budget));
  *headway = (ps_headway){pool->work, pool->share_done, ps_pool_has_cells(pool)};
  return PS_OK;
}

static bool covers(const ps_problem *problem, const ps_list *cells, const ps_coordinate *x) {
  for (size_t k = 0; k < cells->count; k++)
    if (ps_cell_holds(problem, ps_list_at(cells, k), x)) return true;
  return false;
}

// An offered root without a proof counts only where the search itself has not looked.
static ps_status accept_unproved(ps_prover *p) {
  ps_pool *pool = &p->pool;
  const ps_problem *problem = pool->problem;
  for (size_t k = 0; k < p->unproved.count; k++) {
    const ps_find *find = ps_list_at(&p->unproved, k);
    if (covers(problem, &pool->waiting, find->x) && !covers(problem, &p->clusters, find->x))
      PS_TRY(ps_list_push(&pool->finds, find));
  }
  return ps_pool_settle(pool, PS_OK);
}

static bool lies_within(const ps_problem *problem, const ps_cell *cell, const ps_cell *hull) {
  for (int i = 0; i < problem->unknown_count; i++)
    if (problem->is_real[i]
            ? !ps_within(ps_side_range(cell->side[i], true), ps_side_range(hull->side[i], true))
            : cell->side[i].lo.integer < hull->side[i].lo.integer ||
                  cell->side[i].hi.integer > hull->side[i].hi.integer)
      return false;
  return true;
}

// Each cluster of cells that were given up yields at most one multiple root, so that it is reported
// once. Where only rounding was in the way, the cluster is settled and its cells are dropped.
static ps_status settle_clusters(ps_prover *p) {
  ps_explorer *explorer = &p->pool.caller.explorer;
  ps_list *cells = &p->pool.undecided;
  for (size_t k = 0; k < p->clusters.count; k++) {
    const ps_cell *cluster = ps_list_at(&p->clusters, k);
    ps_verdict verdict;
    bool settled = false;
    PS_TRY(ps_continuum_admits(&explorer->continuum, cluster, &verdict));
    if (verdict == PS_HOLDS)
      PS_TRY(ps_settle_cluster(&explorer->continuum.candidate, cluster, &settled));
    for (size_t c = cells->count; settled && c-- > 0;) {
      if (!lies_within(p->pool.problem, ps_list_at(cells, c), cluster)) continue;
      memmove(ps_list_at(cells, c), ps_list_top(cells), cells->record_size);
      cells->count--;
    }
  }
  return PS_OK;
}

static ps_status tidy_real_cells(ps_prover *p) {
  ps_pool *pool = &p->pool;
  const ps_problem *problem = pool->problem;
  const ps_watch *watch = pool->search->options.watch;
  ps_list *cells = &pool->undecided;
  PS_TRY(ps_list_copy(&p->clusters, cells));
  PS_TRY(ps_merge_loosely(problem, &p->clusters, INFINITY, watch));
  if (!ps_search_is_over(pool->search)) PS_TRY(ps_pool_settle(pool, settle_clusters(p)));
  for (int halvings = FINEST_HULL; halvings >= -1; halvings--) {
    PS_TRY(ps_merge_loosely(problem, cells, ldexp(1, -halvings), watch));
    if (cells->count <= p->clusters.count + SPARE_BOXES) break;
  }
  return accept_unproved(p);
}

typedef struct {
  ps_status (*direct)(ps_prover *prover, void *context);
  void *context;
} direction;

static ps_status run(ps_prover *p, direction how) {
  ps_pool *pool = &p->pool;
  ps_search *search = pool->search;
  PS_TRY(how.direct(p, how.context));
  PS_TRY(ps_pool_recall(pool));
  // A search that will be resumed keeps its cells as they are, and concludes when it has them all.
  bool is_suspended = search->save != NULL && ps_search_is_over(search);
  return pool->caller.explorer.has_continuum && !is_suspended ? tidy_real_cells(p) : PS_OK;
}

// Whatever happens, short of a lack of memory, every cell ends up in one of the search's lists.
static ps_status search_cells(ps_search *search, const ps_problem *problem, ps_list *cells,
                              ps_list *unsettled, direction how, double *work) {
  ps_prover *p = PS_NEW(ps_prover, 1);
  if (p == NULL) return PS_NO_MEMORY;
  ps_pool *pool = &p->pool;
  p->unproved = ps_empty_list(ps_find_size(problem));
  p->clusters = ps_empty_list(ps_cell_size(problem));
  ps_status status = ps_pool_init(pool, search, problem, cells);
  pool->is_part = unsettled == NULL;
  if (status == PS_OK && unsettled != NULL && !search->is_discrete)
    status = ps_list_move(&pool->undecided, unsettled);
  if (status == PS_OK)
    status = run(p, how);
  else if (status == PS_INTERRUPTED && pool->stopping)
    status = pool->failure;

  ps_status returned = ps_pool_recall(pool);
  ps_intake_restore_cells(pool, &pool->waiting, &pool->undecided);
  if (returned == PS_OK) returned = ps_list_move(&search->left, &pool->waiting);
  bool is_unconcluded = pool->is_part && pool->caller.explorer.has_continuum &&
                        search->save != NULL && (status != PS_OK || ps_search_is_over(search));
  if (returned == PS_OK)
    returned = ps_list_move(is_unconcluded ? &search->left : &search->unsettled, &pool->undecided);
  search->cells_in_hand = 0;
  if (work != NULL) *work = pool->work;
  ps_pool_free(pool);
  ps_list_free(&p->unproved);
  ps_list_free(&p->clusters);
  free(p);
  return returned != PS_OK ? returned : status;
}

ps_status ps_solve_directed(ps_search *search,
                            ps_status (*direct)(ps_prover *prover, void *context), void *context) {
  if (search->left.count == 0 && (search->is_discrete || search->unsettled.count == 0))
    return PS_OK;
  return search_cells(search, search->problem, &search->left, &search->unsettled,
                      (direction){direct, context}, NULL);
}

static ps_status spend(ps_prover *prover, void *budget) {
  return ps_pool_run(&prover->pool, *(double *)budget);
}

ps_status ps_solve_complete(ps_search *search) {
  return ps_solve_directed(search, spend, &(double){INFINITY});
}

ps_status ps_solve_part(ps_search *search, const ps_problem *part, double budget, double *work) {
  ps_list cells = ps_empty_list(ps_cell_size(part));
  ps_status status = ps_region_cells(part, 0, 1, &cells);
  if (status == PS_OK)
    status = search_cells(search, part, &cells, NULL, (direction){spend, &budget}, work);
  ps_list_free(&cells);
  return status;
}
