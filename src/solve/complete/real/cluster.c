#include "solve/complete/real/cluster.h"

#include "solve/complete/real/proof.h"

enum { MAX_ITERATIONS = 200 };
#define WIDEST_DIP 0.01 // relative to the root, or absolute below 1

static ps_interval side_of(const ps_candidate *candidate, const ps_cell *cell, int column) {
  return ps_side_range(cell->side[candidate->linear.unknown[column]], true);
}

// Makes the point that the Newton process reached the candidate, and worker->box.
static void box_the_point(ps_candidate *candidate, const ps_cell *cell) {
  ps_worker_load(candidate->worker, cell);
  ps_candidate_choose(candidate, cell, false);
  for (int j = 0; j < candidate->linear.columns; j++)
    candidate->worker->box[candidate->linear.unknown[j]] =
        ps_just(candidate->x[candidate->linear.unknown[j]]);
}

// Could every equation be zero in worker->box? One whose terms underflow counts as *faint.
static ps_status may_vanish(ps_candidate *candidate, bool *vanishes, bool *faint) {
  ps_worker *worker = candidate->worker;
  PS_TRY(ps_worker_enclose(worker, worker->box, vanishes));
  *faint = false;
  for (int r = 0; *vanishes && r < candidate->linear.rows; r++) {
    int node = worker->problem->tape->constraints[candidate->linear.equation[r]].node;
    double size = ps_magnitude(worker->enclosure.range[node]);
    *vanishes = ps_holds(worker->enclosure.range[node], 0);
    *faint |= size > 0 && size < 0x1p-950;
  }
  return PS_OK;
}

ps_status ps_seek_root(ps_candidate *candidate, const ps_cell *cell, ps_sighting *sighting) {
  ps_newton_report report;
  bool vanishes = true, faint, simple = false;
  ps_candidate_span(candidate, cell);
  PS_TRY(ps_candidate_descend(candidate, 0.5, MAX_ITERATIONS, &report));
  box_the_point(candidate, cell);
  if (report.ending != PS_NEWTON_ROOT) PS_TRY(may_vanish(candidate, &vanishes, &faint));
  if (vanishes) PS_TRY(ps_prove_root(candidate, cell, candidate->worker->box, &simple));
  *sighting = simple ? PS_SIMPLE_ROOT : vanishes ? PS_SINGULAR_ROOT : PS_NO_ROOT_SEEN;
  return PS_OK;
}

static bool is_narrower_than(const ps_candidate *candidate, const ps_cell *cluster, double share,
                             double floor) {
  for (int j = 0; j < candidate->linear.columns; j++) {
    ps_interval side = side_of(candidate, cluster, j);
    if (!(ps_width(side) <= share * ps_max(floor, ps_magnitude(side)))) return false;
  }
  return true;
}

// A root that cannot be placed better than by its cluster is on the edge if that small cluster is.
static bool is_small_and_on_edge(const ps_candidate *candidate, const ps_cell *cluster) {
  bool on_edge = false;
  for (int j = 0; j < candidate->linear.columns; j++) {
    ps_range range = candidate->worker->problem->ranges[candidate->linear.unknown[j]];
    ps_interval side = side_of(candidate, cluster, j);
    if (ps_width(side) > 1e-4 * range.hi - 1e-4 * range.lo) return false;
    on_edge |= side.lo <= range.lo || side.hi >= range.hi;
  }
  return on_edge;
}

// Do the equations come out of the noise a little way off, along one column and in one direction?
// The noise may reach further than the cluster, which exact arithmetic has trimmed.
static ps_status rises(ps_candidate *candidate, const ps_cell *cluster, int column, int direction,
                       bool *rose) {
  int i = candidate->linear.unknown[column];
  double scale = ps_max(1, fabs(candidate->x[i]));
  double step = 2 * ps_width(side_of(candidate, cluster, column)) + 0x1p-30 * scale;
  bool vanishes = true, faint;
  while (vanishes && step < 4 * WIDEST_DIP * scale) {
    box_the_point(candidate, cluster);
    candidate->worker->box[i] = ps_sum(candidate->worker->box[i], ps_just(direction * step));
    PS_TRY(may_vanish(candidate, &vanishes, &faint));
    step *= 4;
  }
  *rose = !vanishes;
  return PS_OK;
}

// Rounding also makes zeros where a function levels off, as 1 - exp(-x) does at 1, or underflows.
// A root differs in that the equations rise on all sides of it.
static ps_status is_a_dip(ps_candidate *candidate, const ps_cell *cluster, bool *dip) {
  bool vanishes, faint;
  box_the_point(candidate, cluster);
  PS_TRY(may_vanish(candidate, &vanishes, &faint));
  *dip = !faint && is_narrower_than(candidate, cluster, WIDEST_DIP, 1);
  for (int k = 0; *dip && k < 2 * candidate->linear.columns; k++)
    PS_TRY(rises(candidate, cluster, k / 2, k % 2 == 0 ? 1 : -1, dip));
  return PS_OK;
}

static void surround_candidate(ps_candidate *candidate) {
  for (int j = 0; j < candidate->linear.columns; j++) {
    int i = candidate->linear.unknown[j];
    candidate->tight[i] = ps_widened(ps_just(candidate->worker->point[i].real), 4 * DBL_EPSILON);
  }
}

// The root may lie anywhere in the cluster. So no strict inequality may end there; nor a hole, as
// sin(x)/x = 1 has at 0; nor the shard, or its neighbour would report the root too.
static ps_status is_believable(ps_candidate *candidate, const ps_cell *cluster, bool *believable) {
  ps_standing standing;
  ps_candidate_span(candidate, cluster);
  PS_TRY(ps_candidate_judge(candidate, &standing));
  for (int j = 0; j < candidate->linear.columns; j++) {
    double margin = ps_min(ps_width(side_of(candidate, cluster, j)), DBL_MAX);
    candidate->tight[candidate->linear.unknown[j]] =
        ps_sum(side_of(candidate, cluster, j), (ps_interval){-margin, margin});
  }
  *believable = standing <= PS_ON_BORDER && ps_candidate_in_region(candidate, true);
  surround_candidate(candidate);
  if (*believable && !is_narrower_than(candidate, cluster, 0x1p-44, 0))
    PS_TRY(ps_candidate_judge(candidate, &standing));
  *believable &= standing <= PS_ON_BORDER;
  return *believable ? is_a_dip(candidate, cluster, believable) : PS_OK;
}

ps_status ps_find_cluster_root(ps_candidate *candidate, const ps_cell *cluster) {
  static const double starts[] = {0.5, 0, 1}; // the middle may lie past the end of the domain
  ps_newton_report report = {.ending = PS_NEWTON_UNDEFINED};
  ps_candidate_span(candidate, cluster);
  for (int k = 0; k < 3 && report.ending == PS_NEWTON_UNDEFINED; k++)
    PS_TRY(ps_candidate_descend(candidate, starts[k], MAX_ITERATIONS, &report));

  ps_verdict verdict;
  bool on_edge = is_small_and_on_edge(candidate, cluster), settled, believable;
  ps_candidate_choose(candidate, cluster, true);
  PS_TRY(ps_candidate_check(candidate, &verdict));
  if (verdict == PS_HOLDS) {
    surround_candidate(candidate);
    report.residual = 0;
    return ps_candidate_in_region(candidate, false)
               ? ps_candidate_report(candidate, report, true, on_edge)
               : PS_OK;
  }
  if (report.ending == PS_NEWTON_UNDEFINED) return PS_OK;

  box_the_point(candidate, cluster);
  PS_TRY(ps_prove_root(candidate, cluster, candidate->worker->box, &settled));
  if (settled) return PS_OK;
  box_the_point(candidate, cluster);
  PS_TRY(is_believable(candidate, cluster, &believable));
  return believable ? ps_candidate_report(candidate, report, false, on_edge) : PS_OK;
}
