// What is left to try on a cluster of cells that the search has given up.
#include "solve/complete/real/candidate.h"
#include "solve/complete/real/cases.h"

// A second search in ball arithmetic, which is some 30 times as slow, gets this many boxes. It ends
// sooner if they cannot be settled however small they are, as at a pole.
enum { MAX_PRECISE_BOXES = 4000, MAX_FAILURES = 2 };

enum { MAX_STEPS = 4 };            // within one cluster; each makes three cases
static const double NARROW = 1e-6; // of the scale: a wider cluster is a region, and has one sample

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
    bool divides = width > 8 * DBL_EPSILON * ps_magnitude(box[i]) && width > DBL_MIN;
    if (divides && share > widest) widest = share, best = i;
  }
  return best;
}

// Near 0 a root may be of any size, so cuts there go by powers of two.
static double cut_of(ps_interval x) {
  ps_interval size = ps_absolute(x);
  if (size.hi > NARROW || size.hi < 4 * size.lo) return ps_between(x, PS_REAL_CUT);
  double at = size.lo > 0 ? sqrt(size.lo) * sqrt(size.hi) : 0x1p-32 * size.hi;
  return x.hi >= size.hi ? at : -at;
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
    if (judgement.ruling >= PS_PLAUSIBLE) PS_TRY(ps_obey(candidate, cluster, judgement));
    if (judgement.ruling != PS_UNSETTLED) continue;
    failures += i < 0;
    for (int half = 0; i >= 0 && half < 2; half++) {
      PS_TRY(ps_list_push(boxes, judgement.box));
      ps_interval *side = (ps_interval *)ps_list_top(boxes) + i;
      *(half == 0 ? &side->lo : &side->hi) = cut_of(*side);
    }
  }
  *settled = boxes->count == 0 && failures == 0;
  return PS_OK;
}

static ps_status settle_smooth(ps_candidate *candidate, const ps_cell *cluster, bool *settled) {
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
  bool is_ours = !judgement.is_smeared || ps_in_region(worker, worker->point, worker->box, true);
  if (judgement.ruling >= PS_PLAUSIBLE && is_ours) PS_TRY(ps_obey(candidate, cluster, judgement));
  *settled = false;
  if (judgement.ruling >= PS_PLAUSIBLE && !judgement.isolated) return PS_OK;
  ps_list boxes = ps_empty_list((size_t)n * sizeof(ps_interval));
  ps_status status = search_precisely(candidate, cluster, &boxes, settled);
  ps_list_free(&boxes);
  return status;
}

static ps_status settle(ps_candidate *candidate, const ps_problem *problem, const ps_cell *cluster,
                        int steps, bool *settled);

static ps_status settle_case(ps_candidate candidate, ps_problem problem, const ps_tape *tape,
                             const ps_cell *cluster, int steps, bool *settled) {
  ps_worker *worker = candidate.worker;
  ps_verdict verdict = PS_UNSURE;
  problem.tape = tape, problem.equation_count = tape->equation_count;
  candidate.gate = ps_gate_new(&problem, &worker->cursor, &worker->watch, ps_worker_meter(worker));
  ps_worker_load(worker, cluster);
  ps_status status = candidate.gate != NULL
                         ? ps_gate_discrete(candidate.gate, worker->point, &verdict)
                         : PS_NO_MEMORY;
  *settled = verdict == PS_FAILS;
  if (status == PS_OK && verdict == PS_HOLDS)
    status = settle(&candidate, &problem, cluster, steps, settled);
  ps_gate_free(candidate.gate);
  return status;
}

static ps_status find_step(ps_worker *worker, const ps_tape *tape, const ps_cell *cluster,
                           ps_step_site *site, bool *found) {
  ps_enclosure enclosure;
  ps_worker_load(worker, cluster);
  for (int i = 0; i < tape->unknown_count; i++) {
    ps_interval *side = &worker->box[i];
    if (ps_width(*side) > NARROW * ps_max(1, ps_magnitude(*side))) return PS_OK;
    // Contraction may have cut the cluster off at a step, which a proof must look past.
    if (ps_is_continuous(worker->problem, i)) *side = ps_widened(*side, 256 * DBL_EPSILON);
  }
  ps_status status = ps_enclosure_init(&enclosure, tape, worker->problem->is_real, &worker->cursor);
  *found = status == PS_OK && ps_enclose(&enclosure, worker->box) && ps_find_step(&enclosure, site);
  ps_enclosure_free(&enclosure);
  return status != PS_OK ? status : worker->cursor.status;
}

static ps_status settle(ps_candidate *candidate, const ps_problem *problem, const ps_cell *cluster,
                        int steps, bool *settled) {
  ps_step_site site;
  bool has_step = false;
  if (steps < MAX_STEPS)
    PS_TRY(find_step(candidate->worker, problem->tape, cluster, &site, &has_step));
  if (!has_step) return settle_smooth(candidate, cluster, settled);
  *settled = true;
  for (int side = -1; side <= 1; side++) {
    ps_writer w = ps_writer_new(problem->unknown_count);
    bool is_settled = false;
    ps_status status = ps_write_step_case(&w, problem->tape, site, side);
    if (status == PS_OK)
      status = settle_case(*candidate, *problem, w.tape, cluster, steps + 1, &is_settled);
    if (w.tape != NULL) ps_tape_free(w.tape);
    *settled &= is_settled;
    if (status != PS_OUT_OF_RANGE) PS_TRY(status);
  }
  return PS_OK;
}

ps_status ps_settle_cluster(ps_candidate *candidate, const ps_cell *cluster, bool *settled) {
  return settle(candidate, candidate->worker->problem, cluster, 0, settled);
}
