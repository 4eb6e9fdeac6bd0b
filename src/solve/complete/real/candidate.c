#include "solve/complete/real/candidate.h"

#include "base/memory.h"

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

bool ps_in_region(const ps_worker *worker, const ps_coordinate *x, const ps_interval *box,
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

ps_status ps_obey(ps_candidate *candidate, const ps_cell *cell, ps_judgement judgement) {
  ps_worker *worker = candidate->worker;
  if (judgement.ruling == PS_REFUTED ||
      !ps_in_region(worker, judgement.point, judgement.box, false))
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
  return *settled ? ps_obey(candidate, cell, judgement) : PS_OK;
}

ps_status ps_settle_point(ps_candidate *candidate, const ps_cell *cell) {
  ps_judgement judgement;
  ps_worker_load(candidate->worker, cell);
  PS_TRY(ps_gate_point(candidate->gate, candidate->worker->point, &judgement));
  return ps_obey(candidate, cell, judgement);
}

ps_status ps_seek_root(ps_candidate *candidate, const ps_cell *cell, ps_sighting *sighting) {
  ps_worker *worker = candidate->worker;
  ps_judgement judgement;
  ps_worker_load(worker, cell);
  PS_TRY(ps_gate_seek(candidate->gate, worker->point, worker->box, &judgement));
  *sighting = judgement.isolated  ? PS_SIMPLE_ROOT
              : judgement.is_root ? PS_SINGULAR_ROOT
                                  : PS_NO_ROOT_SEEN;
  return judgement.isolated ? ps_obey(candidate, cell, judgement) : PS_OK;
}
