#include "solve/complete/real/salvage.h"

#include "solve/complete/real/proof.h"

enum { MAX_ITERATIONS = 200 };
#define WIDEST_DIP 0.01 // relative to the root, or absolute below 1

static ps_interval side_of(const ps_rooter *rooter, const ps_cell *cell, int column) {
  return ps_side_range(cell->side[rooter->linear.unknown[column]], true);
}

// Makes the point that the Newton process reached the candidate, and worker->box.
static void box_the_point(ps_rooter *rooter, const ps_cell *cell) {
  ps_worker_load(rooter->worker, cell);
  ps_rooter_choose(rooter, cell, false);
  for (int j = 0; j < rooter->linear.columns; j++)
    rooter->worker->box[rooter->linear.unknown[j]] = ps_just(rooter->x[rooter->linear.unknown[j]]);
}

// Could every equation be zero in worker->box? One whose terms underflow counts as *faint.
static ps_status may_vanish(ps_rooter *rooter, bool *vanishes, bool *faint) {
  ps_worker *worker = rooter->worker;
  PS_TRY(ps_worker_enclose(worker, worker->box, vanishes));
  *faint = false;
  for (int r = 0; *vanishes && r < rooter->linear.rows; r++) {
    int node = worker->problem->tape->constraints[rooter->linear.equation[r]].node;
    double size = ps_magnitude(worker->enclosure.range[node]);
    *vanishes = ps_holds(worker->enclosure.range[node], 0);
    *faint |= size > 0 && size < 0x1p-950;
  }
  return PS_OK;
}

ps_status ps_seek_root(ps_rooter *rooter, const ps_cell *cell, ps_sighting *sighting) {
  ps_newton_report report;
  bool vanishes = true, faint, simple = false;
  ps_rooter_span(rooter, cell);
  PS_TRY(ps_rooter_descend(rooter, 0.5, MAX_ITERATIONS, &report));
  box_the_point(rooter, cell);
  if (report.ending != PS_NEWTON_ROOT) PS_TRY(may_vanish(rooter, &vanishes, &faint));
  if (vanishes) PS_TRY(ps_prove_root(rooter, cell, rooter->worker->box, &simple));
  *sighting = simple ? PS_SIMPLE_ROOT : vanishes ? PS_SINGULAR_ROOT : PS_NO_ROOT_SEEN;
  return PS_OK;
}

static bool is_narrower_than(const ps_rooter *rooter, const ps_cell *cluster, double share,
                             double floor) {
  for (int j = 0; j < rooter->linear.columns; j++) {
    ps_interval side = side_of(rooter, cluster, j);
    if (!(ps_width(side) <= share * ps_max(floor, ps_magnitude(side)))) return false;
  }
  return true;
}

// A root that cannot be placed better than by its cluster is on the edge if that small cluster is.
static bool is_small_and_on_edge(const ps_rooter *rooter, const ps_cell *cluster) {
  bool on_edge = false;
  for (int j = 0; j < rooter->linear.columns; j++) {
    ps_range range = rooter->worker->problem->ranges[rooter->linear.unknown[j]];
    ps_interval side = side_of(rooter, cluster, j);
    if (ps_width(side) > 1e-4 * range.hi - 1e-4 * range.lo) return false;
    on_edge |= side.lo <= range.lo || side.hi >= range.hi;
  }
  return on_edge;
}

// Do the equations come out of the noise a little way off, along one column and in one direction?
// The noise may reach further than the cluster, which exact arithmetic has trimmed.
static ps_status rises(ps_rooter *rooter, const ps_cell *cluster, int column, int direction,
                       bool *rose) {
  int i = rooter->linear.unknown[column];
  double scale = ps_max(1, fabs(rooter->x[i]));
  double step = 2 * ps_width(side_of(rooter, cluster, column)) + 0x1p-30 * scale;
  bool vanishes = true, faint;
  while (vanishes && step < 4 * WIDEST_DIP * scale) {
    box_the_point(rooter, cluster);
    rooter->worker->box[i] = ps_sum(rooter->worker->box[i], ps_just(direction * step));
    PS_TRY(may_vanish(rooter, &vanishes, &faint));
    step *= 4;
  }
  *rose = !vanishes;
  return PS_OK;
}

// Rounding also makes zeros where a function levels off, as 1 - exp(-x) does at 1, or underflows.
// A root differs in that the equations rise on all sides of it.
static ps_status is_a_dip(ps_rooter *rooter, const ps_cell *cluster, bool *dip) {
  bool vanishes, faint;
  box_the_point(rooter, cluster);
  PS_TRY(may_vanish(rooter, &vanishes, &faint));
  *dip = !faint && is_narrower_than(rooter, cluster, WIDEST_DIP, 1);
  for (int k = 0; *dip && k < 2 * rooter->linear.columns; k++)
    PS_TRY(rises(rooter, cluster, k / 2, k % 2 == 0 ? 1 : -1, dip));
  return PS_OK;
}

static void surround_candidate(ps_rooter *rooter) {
  for (int j = 0; j < rooter->linear.columns; j++) {
    int i = rooter->linear.unknown[j];
    rooter->tight[i] = ps_widened(ps_just(rooter->worker->point[i].real), 4 * DBL_EPSILON);
  }
}

// The root may lie anywhere in the cluster. So no strict inequality may end there; nor a hole, as
// sin(x)/x = 1 has at 0; nor the shard, or its neighbour would report the root too.
static ps_status is_believable(ps_rooter *rooter, const ps_cell *cluster, bool *believable) {
  ps_standing standing;
  ps_rooter_span(rooter, cluster);
  PS_TRY(ps_rooter_judge(rooter, &standing));
  for (int j = 0; j < rooter->linear.columns; j++) {
    double margin = ps_min(ps_width(side_of(rooter, cluster, j)), DBL_MAX);
    rooter->tight[rooter->linear.unknown[j]] =
        ps_sum(side_of(rooter, cluster, j), (ps_interval){-margin, margin});
  }
  *believable = standing <= PS_ON_BORDER && ps_rooter_in_region(rooter, true);
  surround_candidate(rooter);
  if (*believable && !is_narrower_than(rooter, cluster, 0x1p-44, 0))
    PS_TRY(ps_rooter_judge(rooter, &standing));
  *believable &= standing <= PS_ON_BORDER;
  return *believable ? is_a_dip(rooter, cluster, believable) : PS_OK;
}

ps_status ps_salvage_root(ps_rooter *rooter, const ps_cell *cluster) {
  static const double starts[] = {0.5, 0, 1}; // the middle may lie past the end of the domain
  ps_newton_report report = {.ending = PS_NEWTON_UNDEFINED};
  ps_rooter_span(rooter, cluster);
  for (int k = 0; k < 3 && report.ending == PS_NEWTON_UNDEFINED; k++)
    PS_TRY(ps_rooter_descend(rooter, starts[k], MAX_ITERATIONS, &report));

  ps_verdict verdict;
  bool on_edge = is_small_and_on_edge(rooter, cluster), settled, believable;
  ps_rooter_choose(rooter, cluster, true);
  PS_TRY(ps_rooter_check(rooter, &verdict));
  if (verdict == PS_HOLDS) {
    surround_candidate(rooter);
    report.residual = 0;
    return ps_rooter_in_region(rooter, false) ? ps_rooter_report(rooter, report, true, on_edge)
                                              : PS_OK;
  }
  if (report.ending == PS_NEWTON_UNDEFINED) return PS_OK;

  box_the_point(rooter, cluster);
  PS_TRY(ps_prove_root(rooter, cluster, rooter->worker->box, &settled));
  if (settled) return PS_OK;
  box_the_point(rooter, cluster);
  PS_TRY(is_believable(rooter, cluster, &believable));
  return believable ? ps_rooter_report(rooter, report, false, on_edge) : PS_OK;
}
