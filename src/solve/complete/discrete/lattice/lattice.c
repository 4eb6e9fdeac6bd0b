// Linear constraints: their integer solutions form a lattice, which is reduced and gone through.
// What that costs shows only on the way. So it bids a few times the reduction, gathers the points
// on a budget, and then either hands them out, splits the cell, or leaves it to a rival.
#include "base/memory.h"
#include "solve/complete/discrete/lattice/enumeration.h"
#include "solve/complete/discrete/lattice/system.h"
#include "solve/complete/technique.h"

// Past these, floats no longer reduce a basis, or reading the rows takes too long for each cell.
enum { MOST_UNKNOWNS = 200, MOST_CONSTRAINTS = 4000 };
// A search that is long though it meets few points, in this many dimensions, wants a better basis.
enum { FEW_POINTS = 16, HIGH_RANK = 24 };
// In reductions. Bidding this many keeps the attempts that fail to a part of the rival's time.
#define BID 4
// Parts of a cell are worth this many, so that a split costs little and lets other constraints act.
#define PART 60
#define MARGIN 2     // over a rival, whose bid is mostly too high
#define LONG_RUN 2e7 // nanoseconds: with no other constraints, only threads gain from a split
#define LONGEST_RUN 5e8

typedef struct {
  ps_worker *worker;
  const ps_cell *cell;
  ps_linear_system system;
  ps_list points; // each has a value for every unknown of the problem
  bool is_last;   // the lattice holds all the cell's free unknowns
  double point_cost;
} lattice;

static void close_lattice(void *state) {
  lattice *l = state;
  ps_linear_system_free(&l->system);
  ps_list_free(&l->points);
  free(l);
}

static ps_status open_lattice(ps_worker *worker, void **state) {
  const ps_problem *problem = worker->problem;
  if (problem->unknown_count - ps_count_continuous(problem) < 2 ||
      problem->tape->constraint_count > MOST_CONSTRAINTS)
    return PS_OK;
  lattice *l = *state = PS_NEW(lattice, 1);
  if (l == NULL) return PS_NO_MEMORY;
  l->worker = worker;
  l->points = ps_empty_list((size_t)problem->unknown_count * sizeof(ps_coordinate));
  return ps_linear_system_init(&l->system, worker);
}

static double reduction_cost(const lattice *l) {
  double n = l->worker->survey.discrete_count;
  return 3000 + 300 * n * (l->system.equations + l->system.inequalities) + 30 * n * n * n;
}

// One equation in two unknowns is a row, and inequalities alone seldom beat an equation's
// technique.
static double cost(void *state, const ps_cell *cell) {
  lattice *l = state;
  const ps_linear_system *s = &l->system;
  int count = l->worker->survey.discrete_count;
  if (count < 2 || count > MOST_UNKNOWNS) return INFINITY;
  ps_linear_system_survey(&l->system, cell);
  bool applies = s->equations > 0 ? count > 2 || s->equations > 1
                                  : s->inequalities > 1 && s->other_equations == 0;
  return applies ? BID * reduction_cost(l) : INFINITY;
}

// What the unknowns outside the lattice cost at each of its points, as in ps_cost_of_matches.
static double cost_of_point(const lattice *l) {
  const ps_survey *survey = &l->worker->survey;
  if (l->is_last) return l->worker->evaluation_cost;
  int left = survey->free_count - l->system.unknown_count - l->system.other_equations;
  double rest = 1;
  for (int k = 0; left > 0 && k < survey->discrete_count; k++)
    if (l->system.column[survey->rising[k]] < 0) rest *= survey->members[survey->rising[k]], left--;
  return survey->cell_cost + ps_min(rest, LONGEST_RUN);
}

static ps_status gather(void *context, const ps_int128 *values, double *later_cost) {
  lattice *l = context;
  ps_worker *worker = l->worker;
  for (int j = 0; j < l->system.unknown_count; j++) {
    int i = l->system.unknowns[j];
    int64_t value = ps_side_at(l->cell->side[i], (uint64_t)values[j]);
    ps_side side = ps_discrete_side(value, value);
    if (worker->problem->ranges[i].domain == PS_PRIMES && !ps_worker_snap(worker, i, &side))
      return PS_OK;
    worker->point[i] = side.lo;
  }
  *later_cost += l->is_last ? l->point_cost : worker->survey.cell_cost;
  return ps_list_push(&l->points, worker->point);
}

static ps_status hand_out(lattice *l) {
  ps_worker *worker = l->worker;
  for (size_t k = 0; k < l->points.count; k++) {
    const ps_coordinate *x =
        memcpy(worker->point, ps_list_at(&l->points, k), l->points.record_size);
    PS_TRY(l->is_last ? ps_worker_try_point(worker) : ps_list_push(&worker->stack, l->cell));
    for (int j = 0; !l->is_last && j < l->system.unknown_count; j++) {
      int i = l->system.unknowns[j];
      ((ps_cell *)ps_list_top(&worker->stack))->side[i] = (ps_side){x[i], x[i]};
    }
  }
  return PS_OK;
}

static int narrowest_column(const lattice *l) {
  const int *rising = l->worker->survey.rising;
  while (l->system.column[*rising] < 0) rising++;
  return *rising;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  lattice *l = state;
  ps_worker *worker = l->worker;
  ps_coset coset;
  PS_TRY(ps_linear_system_read(&l->system, cell, &coset));
  if (!coset.is_empty && !coset.failed) PS_TRY(ps_coset_solve(&coset));
  if (coset.failed) return PS_OK;
  *effect = PS_DISPOSED;
  if (coset.is_empty) return PS_OK;

  l->is_last = l->system.unknown_count == worker->survey.free_count;
  l->point_cost = cost_of_point(l);
  l->cell = cell;
  l->points.count = 0;
  // The enumeration counts a cell for each point, and what comes after it raises the stakes.
  double stakes = l->is_last ? 1 : l->point_cost / worker->survey.cell_cost;
  double part =
      ps_clamp(PART * reduction_cost(l), l->system.others > 0 ? 0 : LONG_RUN, LONGEST_RUN);
  ps_enumeration task = {gather, l, .budget = ps_min(part, worker->rival / (MARGIN * stakes))};
  PS_TRY(ps_enumerate(&task, &coset));
  if (!task.finished && task.budget == part && l->points.count < FEW_POINTS &&
      coset.rank >= HIGH_RANK) {
    PS_TRY(ps_coset_deepen(&coset, part / 2));
    if (coset.is_empty && !coset.failed) return PS_OK;
    l->points.count = 0;
    if (!coset.failed) PS_TRY(ps_enumerate(&task, &coset));
  }
  if (task.finished) return hand_out(l);
  if (task.budget == part && MARGIN * stakes * task.estimate < worker->rival)
    return ps_worker_split(worker, cell, narrowest_column(l));
  *effect = PS_DECLINED;
  return PS_OK;
}

const ps_technique ps_lattice_technique = {
    "lattice",    PS_DISCRETE_CELLS, PS_BRANCHES, .open = open_lattice, .close = close_lattice,
    .cost = cost, .run = run};
