#include "solve/complete/discrete/last_unknowns.h"

#include "base/memory.h"
#include "solve/complete/discrete/restriction.h"

enum { WIDEST = 4 };        // unknowns of an equation, among which pairs are tried
enum { SWEEP_LENGTH = 64 }; // values; a longer range is halved, so that contraction can prune it
enum { FEWEST_VALUES = 8 }; // a narrower unknown is not worth fixing others for
enum { MOST_FAILURES = 8 }; // in a row, to read an equation's parts; then it is left alone
#define WORTH_A_BID 4       // times the least cost; a smaller gain is lost in weighing it
#define PREFERENCE 2 // for the widest pair, since the estimates of like pairs differ by chance
#define SAMPLE_PLACE 0.7391    // in a range: no simple fraction, which would give round numbers
#define LARGEST_SAMPLE 0x1p200 // past any constant that can be factored

// In nanoseconds. An estimate takes about 2000, so these keep it to a few percent of the work.
#define WORTH_AN_ESTIMATE 3e4
#define WORTH_ANOTHER 1e6
#define SWEEP_TIME 1e6 // as long as a thread goes between handovers

typedef struct {
  double cost, expiry; // of one curve; the worker's work after which it is stale. 0 if not made.
} estimate;

typedef struct {
  int failures;
  estimate *by_pair; // by the places of y and z, or NULL before the first
} record;

typedef struct {
  int equation, y, z; // y and z are unknowns
  double curves;      // one for each value of the equation's other unknowns
} choice;

typedef struct {
  ps_worker *worker;
  const ps_last_method *method;
  ps_points search;
  choice best;
  record records[]; // by equation
} solver;

static bool is_candidate(const ps_last_method *method, const ps_shape *shape) {
  return shape->polynomial != NULL && shape->degree >= method->least_degree &&
         shape->unknown_count >= method->unknown_count && shape->unknown_count <= PS_MAX_VARIABLES;
}

ps_status ps_last_open(ps_worker *worker, const ps_last_method *method, void **state) {
  const ps_shapes *shapes = worker->shapes;
  int e = 0;
  while (e < shapes->shape_count && !is_candidate(method, &shapes->shapes[e])) e++;
  if (e == shapes->shape_count) return PS_OK;
  solver *s = *state = ps_allocate(1, sizeof *s + (size_t)shapes->shape_count * sizeof(record));
  if (s == NULL) return PS_NO_MEMORY;
  s->worker = worker, s->method = method;
  s->search = ps_points_new(&worker->watch);
  return PS_OK;
}

void ps_last_close(void *state) {
  solver *s = state;
  for (int e = 0; e < s->worker->shapes->shape_count; e++) free(s->records[e].by_pair);
  ps_points_free(&s->search);
  free(s);
}

// The search must have been started.
static ps_status solve_curve(solver *s, const ps_cell *cell, choice c, const ps_rational *values) {
  ps_points *search = &s->search;
  const ps_polynomial *polynomial = s->worker->shapes->shapes[c.equation].polynomial;
  if (c.y >= 0) search->box[0] = ps_extent_of(cell->side[c.y]);
  search->box[1] = ps_extent_of(cell->side[c.z]);
  ps_bivariate p = ps_restrict(&search->arena, polynomial, values, ps_variable_of(polynomial, c.y),
                               ps_variable_of(polynomial, c.z));
  ps_status status = p.degree < 0    ? ps_points_decline(search)
                     : p.degree == 0 ? PS_OK
                                     : s->method->solve(search, p);
  return ps_points_finish(search, status);
}

// A value that is typical of a range, and unlikely to be 0, a square or otherwise special.
static ps_rational sample_of(ps_arena *arena, ps_interval range, bool exact) {
  double x = ps_clamp(ps_between(range, SAMPLE_PLACE), -LARGEST_SAMPLE, LARGEST_SAMPLE);
  if (!isfinite(x)) x = LARGEST_SAMPLE;
  return ps_rational_from_double(arena, exact ? round(x) : ceil(x) + (fabs(x) < 2 ? 2 : 0));
}

// Asks the solver what a typical curve of the cell would cost.
static double sample_cost(solver *s, const ps_cell *cell, choice c) {
  const ps_worker *worker = s->worker;
  const ps_polynomial *polynomial = worker->shapes->shapes[c.equation].polynomial;
  ps_rational values[PS_MAX_VARIABLES];
  ps_points_start(&s->search, 0);
  for (int v = 0; v < polynomial->variable_count; v++) {
    int node = polynomial->variables[v];
    ps_interval range = worker->enclosure.range[node];
    bool is_unknown = node < worker->problem->unknown_count;
    if (is_unknown && ps_side_span(cell->side[node]) == 0)
      values[v] = ps_integer(cell->side[node].lo.integer);
    else
      values[v] =
          sample_of(&s->search.arena, is_unknown ? ps_side_range(cell->side[node], false) : range,
                    c.curves == 1);
  }
  return solve_curve(s, cell, c, values) == PS_NO_MEMORY ? INFINITY : s->search.cost;
}

static double curve_cost(solver *s, const ps_cell *cell, choice c) {
  const ps_worker *worker = s->worker;
  const ps_shape *shape = &worker->shapes->shapes[c.equation];
  double least = s->method->least_cost + (shape->has_parts ? worker->evaluation_cost : 0);
  if (c.y < 0 || c.curves * least >= worker->rival) return c.y < 0 ? least : INFINITY;
  int n = shape->unknown_count, y = ps_place_in(shape, c.y), z = ps_place_in(shape, c.z);
  estimate **table = &s->records[c.equation].by_pair;
  if (*table == NULL && worker->rival > WORTH_AN_ESTIMATE)
    *table = PS_NEW(estimate, (size_t)(n * n));
  if (*table == NULL) return INFINITY;
  estimate *known = &(*table)[y < z ? n * y + z : n * z + y];
  // A single curve may be special, and on a long search it is always worth a look.
  bool stale = worker->work >= known->expiry || (c.curves == 1 && known->cost >= worker->rival);
  if (stale && worker->rival > (known->expiry == 0 ? WORTH_AN_ESTIMATE : WORTH_ANOTHER))
    *known = (estimate){sample_cost(s, cell, c),
                        worker->work + WORTH_ANOTHER * worker->shapes->shape_count};
  return known->expiry == 0 ? INFINITY : least + known->cost;
}

// The least cost for an equation, among the ways to choose from its widest unknowns.
static double choose(solver *s, const ps_cell *cell, int equation, choice *best) {
  const ps_survey *survey = &s->worker->survey;
  const ps_shape *shape = &s->worker->shapes->shapes[equation];
  const double *members = survey->members;
  int widest[WIDEST], count = ps_widest_unknowns(survey, shape, widest, WIDEST);
  if (count < s->method->unknown_count) return INFINITY;
  double volume = 1, least = INFINITY;
  for (int k = 0; k < shape->unknown_count; k++) volume *= members[shape->unknowns[k]];
  if (s->method->unknown_count == 1) {
    *best = (choice){equation, -1, widest[0], volume / members[widest[0]]};
    bool pays = survey->free_in[equation] == 1 || members[best->z] >= FEWEST_VALUES;
    return pays ? best->curves * curve_cost(s, cell, *best) : INFINITY;
  }
  for (int j = 1; j < count; j++) {
    for (int i = 0; i < j; i++) {
      choice c = {equation, widest[i] < widest[j] ? widest[i] : widest[j],
                  widest[i] < widest[j] ? widest[j] : widest[i], 1};
      if (survey->free_in[equation] > 2) c.curves = volume / members[c.y] / members[c.z];
      double cost = c.curves * curve_cost(s, cell, c) * (j > 1 ? PREFERENCE : 1);
      if (cost < least) least = cost, *best = c;
    }
  }
  return least;
}

double ps_last_cost(void *state, const ps_cell *cell) {
  solver *s = state;
  const ps_worker *worker = s->worker;
  double least = INFINITY;
  if (worker->rival < WORTH_A_BID * s->method->least_cost) return least;
  for (int e = 0; e < worker->shapes->shape_count; e++) {
    if (worker->survey.free_in[e] < s->method->unknown_count ||
        !is_candidate(s->method, &worker->shapes->shapes[e]) ||
        s->records[e].failures == MOST_FAILURES)
      continue;
    choice c = {0};
    double cost = choose(s, cell, e, &c);
    if (cost < least) cost += ps_cost_of_matches(&worker->survey, worker->shapes, e);
    if (cost < least) least = cost, s->best = c;
  }
  return least;
}

// Solves at worker->point. PS_OUT_OF_RANGE if that is declined.
static ps_status solve_here(solver *s, const ps_cell *cell, double budget) {
  ps_worker *worker = s->worker;
  ps_rational values[PS_MAX_VARIABLES];
  bool rational;
  PS_TRY(ps_worker_evaluates(worker, s->method->least_cost));
  ps_points_start(&s->search, budget);
  PS_TRY(ps_read_variables(worker, &worker->shapes->shapes[s->best.equation], values, &rational));
  int *failures = &s->records[s->best.equation].failures;
  *failures = rational ? 0 : *failures + (*failures < MOST_FAILURES);
  if (!rational) return PS_OUT_OF_RANGE;
  PS_TRY(solve_curve(s, cell, s->best, values));
  return ps_worker_spend(worker, s->search.cost);
}

// `swept` is one more unknown that has its value in worker->point, or -1.
static ps_status take_points(solver *s, const ps_cell *cell, int swept) {
  ps_worker *worker = s->worker;
  const int fixed[] = {s->best.y, s->best.z, swept};
  bool alone = worker->survey.free_count == s->method->unknown_count + (swept >= 0);
  for (size_t k = 0; k < s->search.points.count; k++) {
    const ps_pair *point = ps_list_at(&s->search.points, k);
    if (fixed[0] >= 0) worker->point[fixed[0]].integer = point->y;
    worker->point[fixed[1]].integer = point->z;
    if (ps_worker_are_members(worker, fixed, 2))
      PS_TRY(ps_worker_take(worker, cell, fixed, 3, alone));
  }
  return PS_OK;
}

// Goes through the values of the last other unknown, without a cell for each.
static ps_status sweep(solver *s, const ps_cell *cell, int i) {
  ps_worker *worker = s->worker;
  double until = worker->work + SWEEP_TIME, budget = PREFERENCE * worker->rival / s->best.curves;
  size_t height = worker->stack.count;
  for (ps_side rest = cell->side[i]; ps_worker_snap(worker, i, &rest); rest.lo.integer++) {
    double children = (double)(worker->stack.count - height);
    if (worker->work + children * worker->survey.cell_cost > until)
      return ps_push_child(&worker->stack, cell, i, rest);
    worker->point[i] = rest.lo;
    ps_status status = solve_here(s, cell, budget);
    if (status == PS_OUT_OF_RANGE)
      PS_TRY(ps_push_child(&worker->stack, cell, i, (ps_side){rest.lo, rest.lo}));
    else
      PS_TRY(status == PS_OK ? take_points(s, cell, i) : status);
    if (ps_side_span(rest) == 0) break;
  }
  return PS_OK;
}

ps_status ps_last_run(void *state, ps_cell *cell, ps_effect *effect) {
  solver *s = state;
  ps_worker *worker = s->worker;
  const ps_survey *survey = &worker->survey;
  choice c = s->best;
  int others = survey->free_in[c.equation] - s->method->unknown_count;
  *effect = PS_DISPOSED;
  ps_worker_load(worker, cell);
  if (others > 0) {
    const int *i = survey->rising;
    while (*i == c.y || *i == c.z || ps_place_in(&worker->shapes->shapes[c.equation], *i) < 0) i++;
    if (others == 1 && survey->members[*i] <= SWEEP_LENGTH) return sweep(s, cell, *i);
    return ps_worker_split(worker, cell, *i);
  }
  ps_status status = solve_here(s, cell, worker->rival);
  if (status != PS_OUT_OF_RANGE) return status == PS_OK ? take_points(s, cell, -1) : status;
  if (s->search.crowded)
    return ps_worker_bisect(worker, cell, survey->members[c.y] > survey->members[c.z] ? c.y : c.z,
                            &worker->stack);
  *effect = PS_DECLINED;
  return PS_OK;
}
