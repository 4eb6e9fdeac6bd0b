#include "solve/complete/real/candidate.h"

#include "base/memory.h"

static ps_status spend(void *worker, double nanoseconds, bool is_evaluation) {
  return is_evaluation ? ps_worker_evaluates(worker, nanoseconds)
                       : ps_worker_spend(worker, nanoseconds);
}

ps_status ps_candidate_init(ps_candidate *candidate, ps_worker *worker) {
  candidate->worker = worker;
  candidate->gate =
      ps_gate_new(worker->problem, &worker->cursor, &worker->watch, (ps_meter){spend, worker});
  candidate->radius = PS_NEW(double, (size_t)worker->problem->unknown_count);
  if (candidate->gate == NULL || candidate->radius == NULL) return PS_NO_MEMORY;
  return PS_OK;
}

void ps_candidate_free(ps_candidate *candidate) {
  ps_gate_free(candidate->gate);
  free(candidate->radius);
}

static bool side_holds(const ps_range *range, ps_side side, ps_coordinate x, ps_interval extent,
                       bool wholly) {
  if (range->domain != PS_REALS)
    return side.lo.integer <= x.integer && x.integer <= side.hi.integer;
  ps_interval allowed = ps_side_range(side, true);
  if (!wholly) return !ps_is_empty(ps_meet(extent, allowed));
  return ps_within(ps_meet(extent, (ps_interval){range->lo, range->hi}), allowed);
}

// Does one cell of the search's region meet the box; or, with `wholly`, hold all of it?
static bool in_region(const ps_worker *worker, const ps_coordinate *x, const ps_interval *box,
                      bool wholly) {
  int n = worker->problem->unknown_count;
  for (size_t k = 0; k < worker->region->count; k++) {
    const ps_cell *cell = ps_list_at(worker->region, k);
    int i = 0;
    while (i < n && side_holds(&worker->problem->ranges[i], cell->side[i], x[i], box[i], wholly))
      i++;
    if (i == n) return true;
  }
  return false;
}

static ps_status set_aside(ps_worker *worker, const ps_cell *cell, const ps_interval *box) {
  PS_TRY(ps_list_push(&worker->undecided, cell));
  for (int i = 0; i < worker->problem->unknown_count; i++)
    if (ps_is_continuous(worker->problem, i))
      ((ps_cell *)ps_list_top(&worker->undecided))->side[i] = ps_real_side(box[i]);
  return PS_OK;
}

// Reports a solution, moved into the user's box; or leaves its own box undecided.
static ps_status obey(ps_candidate *candidate, const ps_cell *cell, ps_judgement judgement) {
  ps_worker *worker = candidate->worker;
  if (judgement.ruling == PS_REFUTED || !in_region(worker, judgement.point, judgement.box, false))
    return PS_OK;
  if (judgement.ruling == PS_UNSETTLED) return set_aside(worker, cell, judgement.box);
  for (int i = 0; i < worker->problem->unknown_count; i++) {
    worker->point[i] = judgement.point[i];
    if (!ps_is_continuous(worker->problem, i)) continue;
    ps_range range = worker->problem->ranges[i];
    ps_interval side = judgement.box[i];
    double x = worker->point[i].real = ps_clamp(worker->point[i].real, range.lo, range.hi);
    judgement.evidence.on_edge |= side.lo <= range.lo || side.hi >= range.hi;
    candidate->radius[i] = ps_up(ps_max(x - side.lo, side.hi - x));
  }
  worker->starts += judgement.evidence.eps0 > 0;
  worker->iterations += judgement.evidence.iterations;
  return ps_worker_report(worker, worker->point, candidate->radius, judgement.evidence);
}

ps_status ps_prove_root(ps_candidate *candidate, const ps_cell *cell, const ps_interval *box,
                        bool *settled) {
  ps_worker *worker = candidate->worker;
  ps_judgement judgement;
  for (int i = 0; i < worker->problem->unknown_count; i++) worker->point[i] = cell->side[i].lo;
  PS_TRY(ps_gate_box(candidate->gate, worker->point, box, &judgement));
  *settled = judgement.isolated;
  return *settled ? obey(candidate, cell, judgement) : PS_OK;
}

ps_status ps_settle_point(ps_candidate *candidate, const ps_cell *cell) {
  ps_judgement judgement;
  ps_worker_load(candidate->worker, cell);
  PS_TRY(ps_gate_point(candidate->gate, candidate->worker->point, &judgement));
  return obey(candidate, cell, judgement);
}

ps_status ps_seek_root(ps_candidate *candidate, const ps_cell *cell, ps_sighting *sighting) {
  ps_worker *worker = candidate->worker;
  ps_judgement judgement;
  ps_worker_load(worker, cell);
  PS_TRY(ps_gate_seek(candidate->gate, worker->point, worker->box, &judgement));
  *sighting = judgement.isolated                 ? PS_SIMPLE_ROOT
              : judgement.ruling == PS_PLAUSIBLE ? PS_SINGULAR_ROOT
                                                 : PS_NO_ROOT_SEEN;
  return judgement.isolated ? obey(candidate, cell, judgement) : PS_OK;
}

ps_status ps_find_cluster_root(ps_candidate *candidate, const ps_cell *cluster) {
  ps_worker *worker = candidate->worker;
  ps_judgement judgement;
  ps_worker_load(worker, cluster);
  PS_TRY(ps_gate_cluster(candidate->gate, worker->point, worker->box, &judgement));
  if (judgement.isolated || judgement.ruling == PS_PROVED)
    return obey(candidate, cluster, judgement);
  // The shard must not end near a root that is not placed, or its neighbour would report it too.
  for (int i = 0; i < worker->problem->unknown_count; i++) {
    double margin = ps_min(ps_width(worker->box[i]), DBL_MAX);
    worker->box[i] = ps_sum(worker->box[i], (ps_interval){-margin, margin});
  }
  bool ours =
      judgement.ruling == PS_PLAUSIBLE && in_region(worker, worker->point, worker->box, true);
  return ours ? obey(candidate, cluster, judgement) : PS_OK;
}
