#include "solve/complete/real/candidate.h"

#include "base/memory.h"

// A second search in ball arithmetic, which is some 30 times as slow, gets this many boxes. It ends
// sooner if they cannot be settled however small they are, as at a pole.
enum { MAX_PRECISE_BOXES = 4000, MAX_FAILURES = 2, MAX_HALVINGS = 64 };

ps_status ps_candidate_init(ps_candidate *candidate, ps_worker *worker) {
  *candidate =
      (ps_candidate){worker, worker->gate, PS_NEW(double, (size_t)worker->problem->unknown_count)};
  return candidate->radius != NULL ? PS_OK : PS_NO_MEMORY;
}

void ps_candidate_free(ps_candidate *candidate) { free(candidate->radius); }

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

// Reports a solution, or leaves its own box undecided.
static ps_status obey(ps_candidate *candidate, const ps_cell *cell, ps_judgement judgement) {
  ps_worker *worker = candidate->worker;
  if (judgement.ruling == PS_REFUTED || !in_region(worker, judgement.point, judgement.box, false))
    return PS_OK;
  if (judgement.ruling == PS_UNSETTLED) return set_aside(worker, cell, judgement.box);
  for (int i = 0; i < worker->problem->unknown_count; i++) {
    worker->point[i] = judgement.point[i];
    if (!ps_is_continuous(worker->problem, i)) continue;
    double x = worker->point[i].real;
    candidate->radius[i] = ps_up(ps_max(x - judgement.box[i].lo, judgement.box[i].hi - x));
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
  *sighting = judgement.isolated  ? PS_SIMPLE_ROOT
              : judgement.is_root ? PS_SINGULAR_ROOT
                                  : PS_NO_ROOT_SEEN;
  return judgement.isolated ? obey(candidate, cell, judgement) : PS_OK;
}

// The side that is widest for its size, or -1 if all are down to rounding.
static int side_to_halve(const ps_problem *problem, const ps_cell *cluster,
                         const ps_interval *box) {
  int best = -1;
  double widest = 0;
  for (int i = 0; i < problem->unknown_count; i++) {
    if (!ps_is_continuous(problem, i)) continue;
    ps_interval side = ps_side_range(cluster->side[i], true);
    double width = ps_width(box[i]),
           share = width / ps_min(ps_magnitude(side),
                                  ps_min(problem->ranges[i].hi - problem->ranges[i].lo, DBL_MAX));
    bool divides = width > 8 * DBL_EPSILON * ps_magnitude(box[i]) &&
                   width > ldexp(ps_width(side), -MAX_HALVINGS);
    if (divides && share > widest) widest = share, best = i;
  }
  return best;
}

static ps_status search_precisely(ps_candidate *candidate, const ps_cell *cluster, ps_list *boxes,
                                  bool *settled) {
  ps_worker *worker = candidate->worker;
  int failures = 0;
  ps_worker_load(worker, cluster);
  PS_TRY(ps_list_push(boxes, worker->box));
  for (int count = 0; boxes->count > 0 && count < MAX_PRECISE_BOXES && failures < MAX_FAILURES;
       count++) {
    ps_judgement judgement;
    PS_TRY(ps_gate_box_precisely(candidate->gate, worker->point, ps_list_top(boxes), &judgement));
    boxes->count--;
    int i = judgement.isolated ? -1 : side_to_halve(worker->problem, cluster, judgement.box);
    if (judgement.ruling >= PS_PLAUSIBLE) PS_TRY(obey(candidate, cluster, judgement));
    if (judgement.ruling != PS_UNSETTLED) continue;
    failures += i < 0;
    for (int half = 0; i >= 0 && half < 2; half++) {
      PS_TRY(ps_list_push(boxes, judgement.box));
      ps_interval *side = (ps_interval *)ps_list_top(boxes) + i;
      *(half == 0 ? &side->lo : &side->hi) = ps_between(*side, 0.4871);
    }
  }
  *settled = boxes->count == 0 && failures == 0;
  return PS_OK;
}

ps_status ps_settle_cluster(ps_candidate *candidate, const ps_cell *cluster, bool *settled) {
  ps_worker *worker = candidate->worker;
  int n = worker->problem->unknown_count;
  ps_judgement judgement;
  ps_worker_load(worker, cluster);
  PS_TRY(ps_gate_cluster(candidate->gate, worker->point, worker->box, &judgement));
  // The shard must not end near a root that is smeared, or its neighbour would report it too.
  for (int i = 0; i < n; i++) {
    double margin = ps_min(ps_width(worker->box[i]), DBL_MAX);
    worker->box[i] = ps_sum(worker->box[i], (ps_interval){-margin, margin});
  }
  bool is_ours = !judgement.is_smeared || in_region(worker, worker->point, worker->box, true);
  if (judgement.ruling >= PS_PLAUSIBLE && is_ours) PS_TRY(obey(candidate, cluster, judgement));
  *settled = false;
  if (judgement.ruling >= PS_PLAUSIBLE && !judgement.isolated) return PS_OK;
  ps_list boxes = ps_empty_list((size_t)n * sizeof(ps_interval));
  ps_status status = search_precisely(candidate, cluster, &boxes, settled);
  ps_list_free(&boxes);
  return status;
}

ps_status ps_find_cluster_root(ps_candidate *candidate, const ps_cell *cluster) {
  return ps_settle_cluster(candidate, cluster, &(bool){false});
}
