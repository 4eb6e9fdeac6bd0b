#include "solve/complete/complete.h"

#include <string.h>

#include "base/memory.h"
#include "solve/complete/merge.h"
#include "solve/complete/pool.h"
#include "solve/complete/real/cluster.h"
#include "solve/complete/real/proof.h"

// Curves are covered by this many boxes, beyond one for each cluster: few enough to read. Hulls
// grow from 2^-FINEST_HULL of the box until that is reached.
enum { SPARE_BOXES = 32, FINEST_HULL = 6 };

typedef struct {
  ps_pool pool;
  ps_list unproved; // offered points, as finds
  ps_list clusters;
} prover;

static ps_status prove_offer(prover *p, const ps_coordinate *x, const ps_evidence *evidence) {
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

static ps_status take_offer(void *receiver, const ps_coordinate *x, const ps_evidence *evidence) {
  prover *p = receiver;
  return ps_pool_settle(&p->pool, prove_offer(p, x, evidence));
}

static bool covers(const ps_problem *problem, const ps_list *cells, const ps_coordinate *x) {
  for (size_t k = 0; k < cells->count; k++) {
    const ps_side *side = ((const ps_cell *)ps_list_at(cells, k))->side;
    int i = 0;
    while (i < problem->unknown_count && ps_holds(ps_side_range(side[i], problem->is_real[i]),
                                                  ps_coordinate_value(problem, x, i)))
      i++;
    if (i == problem->unknown_count) return true;
  }
  return false;
}

// An offered root without a proof counts only where the search itself has not looked.
static ps_status accept_unproved(prover *p) {
  ps_pool *pool = &p->pool;
  const ps_problem *problem = pool->search->problem;
  for (size_t k = 0; k < p->unproved.count; k++) {
    const ps_find *find = ps_list_at(&p->unproved, k);
    if (covers(problem, &pool->waiting, find->x) && !covers(problem, &p->clusters, find->x))
      PS_TRY(ps_list_push(&pool->finds, find));
  }
  return ps_pool_settle(pool, PS_OK);
}

// Each cluster of cells that were given up yields at most one root, so that a multiple root is
// reported once.
static ps_status find_cluster_roots(prover *p) {
  ps_explorer *explorer = &p->pool.caller.explorer;
  for (size_t k = 0; k < p->clusters.count; k++) {
    const ps_cell *cell = ps_list_at(&p->clusters, k);
    ps_verdict verdict;
    PS_TRY(ps_continuum_admits(&explorer->continuum, cell, &verdict));
    if (verdict == PS_HOLDS) PS_TRY(ps_find_cluster_root(&explorer->continuum.candidate, cell));
  }
  return PS_OK;
}

static ps_status tidy_real_cells(prover *p) {
  ps_pool *pool = &p->pool;
  const ps_problem *problem = pool->search->problem;
  const ps_watch *watch = pool->search->options.watch;
  ps_list *cells = &pool->undecided;
  PS_TRY(ps_list_copy(&p->clusters, cells));
  PS_TRY(ps_merge_loosely(problem, &p->clusters, INFINITY, watch));
  for (int halvings = FINEST_HULL; halvings >= -1; halvings--) {
    PS_TRY(ps_merge_loosely(problem, cells, ldexp(1, -halvings), watch));
    if (cells->count <= p->clusters.count + SPARE_BOXES) break;
  }
  if (!ps_search_is_over(pool->search)) PS_TRY(ps_pool_settle(pool, find_cluster_roots(p)));
  return accept_unproved(p);
}

static ps_status publish(ps_pool *pool, const ps_list *cells) {
  const ps_problem *problem = pool->search->problem;
  ps_coordinate *lo = pool->caller.explorer.worker.point,
                *hi = &pool->caller.explorer.cell->side->lo;
  for (size_t k = 0; k < cells->count; k++) {
    const ps_side *side = ((const ps_cell *)ps_list_at(cells, k))->side;
    for (int i = 0; i < problem->unknown_count; i++) {
      ps_range range = problem->ranges[i];
      lo[i] = side[i].lo, hi[i] = side[i].hi;
      if (!problem->is_real[i]) continue;
      lo[i].real = ps_clamp(lo[i].real, range.lo, range.hi);
      hi[i].real = ps_clamp(hi[i].real, range.lo, range.hi);
    }
    PS_TRY(ps_search_add_undecided(pool->search, lo, hi));
  }
  return PS_OK;
}

static ps_status conclude(prover *p) {
  ps_pool *pool = &p->pool;
  ps_search *search = pool->search;
  PS_TRY(ps_pool_gather(pool));
  if (pool->caller.explorer.has_continuum) PS_TRY(tidy_real_cells(p));
  PS_TRY(ps_list_move(&pool->waiting, &pool->undecided));
  PS_TRY(ps_list_move(&pool->waiting, &pool->missed));
  PS_TRY(ps_merge_exactly(search->problem, &pool->waiting, search->options.watch));
  ps_search_end(search, pool->waiting.count > 0 ? PS_UNDECIDED : PS_COMPLETE);
  return publish(pool, &pool->waiting);
}

static ps_status prove(prover *p, ps_search *search, const ps_assistance *assistance) {
  ps_pool *pool = &p->pool;
  PS_TRY(ps_pool_init(pool, search));
  PS_TRY(ps_pool_run(pool, assistance->patience));
  if (ps_pool_has_cells(pool) && !ps_search_is_over(search) && assistance->assist != NULL)
    PS_TRY(assistance->assist(search, &(ps_handover){take_offer, p, pool->share_done}));
  if (!ps_search_is_over(search) && assistance->endurance > 0)
    PS_TRY(ps_pool_run(pool, assistance->endurance));
  return conclude(p);
}

ps_status ps_solve_assisted(ps_search *search, const ps_assistance *assistance) {
  search->stats.method = PS_METHOD_COMPLETE;
  prover *p = PS_NEW(prover, 1);
  if (p == NULL) return PS_NO_MEMORY;
  p->unproved = ps_empty_list(ps_find_size(search->problem));
  p->clusters = ps_empty_list(ps_cell_size(search->problem));
  ps_status status = prove(p, search, assistance);
  ps_pool_free(&p->pool);
  ps_list_free(&p->unproved);
  ps_list_free(&p->clusters);
  free(p);
  return status;
}

ps_status ps_solve_complete(ps_search *search) {
  return ps_solve_assisted(search, &(ps_assistance){.patience = INFINITY});
}
