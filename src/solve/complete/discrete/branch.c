#include "solve/complete/discrete/branch.h"

#include "base/memory.h"
#include "solve/complete/discrete/join.h"
#include "solve/complete/discrete/paving.h"
#include "solve/complete/discrete/row.h"

enum { FEW = 32 }; // values, which are dealt out at once and not bisected

#define LONG 1e7 // nanoseconds

struct ps_discrete {
  ps_worker *worker;
  const ps_shapes *shapes;
  ps_rows rows;
  uint8_t *declined_joins; // by equation
  bool sought_obstruction, obstructed;

  // Of the present cell.
  double *members; // about how many values each unknown has left; 1 for a real one
  int narrowest, widest, free_count;
  int freedom; // the free unknowns less the equations that hold any
};

ps_discrete *ps_discrete_new(ps_worker *worker, const ps_shapes *shapes) {
  ps_discrete *d = PS_NEW(ps_discrete, 1);
  if (d == NULL) return NULL;
  d->worker = worker;
  d->shapes = shapes;
  d->declined_joins = PS_NEW(uint8_t, (size_t)shapes->shape_count);
  d->members = PS_NEW(double, (size_t)worker->problem->unknown_count);
  if (d->declined_joins != NULL && d->members != NULL) return d;
  ps_discrete_free(d);
  return NULL;
}

void ps_discrete_free(ps_discrete *d) {
  if (d == NULL) return;
  ps_rows_free(&d->rows);
  free(d->declined_joins);
  free(d->members);
  free(d);
}

static double members_of(const ps_range *range, ps_side side) {
  if (range->domain == PS_REALS || ps_side_span(side) == 0) return 1;
  double span = (double)ps_side_span(side);
  if (range->domain == PS_INTEGERS) return span + 1;
  return 2 + span / (M_LN2 * (63 - __builtin_clzll((uint64_t)side.hi.integer)));
}

static bool is_free(const ps_discrete *d, int i) {
  return d->members[i] > 1 || ps_is_continuous(d->worker->problem, i);
}

static int free_in(const ps_discrete *d, const ps_shape *shape) {
  int count = 0;
  for (int k = 0; k < shape->unknown_count; k++) count += is_free(d, shape->unknowns[k]);
  return count;
}

static void survey(ps_discrete *d, const ps_cell *cell) {
  const ps_problem *problem = d->worker->problem;
  d->narrowest = d->widest = -1;
  d->free_count = 0;
  for (int i = 0; i < problem->unknown_count; i++) {
    double members = d->members[i] = members_of(&problem->ranges[i], cell->side[i]);
    d->free_count += is_free(d, i);
    if (members == 1) continue;
    if (d->narrowest < 0 || members < d->members[d->narrowest]) d->narrowest = i;
    if (d->widest < 0 || members > d->members[d->widest]) d->widest = i;
  }
  d->freedom = d->free_count - problem->equation_count;
  for (int e = 0; e < d->shapes->shape_count; e++)
    d->freedom += d->shapes->shapes[e].known && free_in(d, &d->shapes->shapes[e]) == 0;
}

static double node_cost(const ps_discrete *d) { return 6 * d->worker->evaluation_cost; }

// Is the equation a polynomial in its unknowns that have `members` values or more?
static bool is_polynomial_from(const ps_discrete *d, const ps_shape *shape, double members) {
  const ps_polynomial *polynomial = shape->polynomial;
  for (int v = 0; polynomial != NULL && v < polynomial->variable_count; v++) {
    if (polynomial->variables[v] < d->worker->problem->unknown_count) continue;
    for (uint64_t set = shape->variable_unknowns[v]; set != 0; set &= set - 1)
      if (d->members[shape->unknowns[__builtin_ctzll(set)]] >= members) return false;
  }
  return polynomial != NULL;
}

// What it takes to fix `fixed` of an equation's free unknowns, narrowest first, and solve for the
// rest. Its product over all of them is left in *volume.
static double branching_cost(const ps_discrete *d, const ps_shape *shape, int fixed,
                             double *volume) {
  double rising[PS_SHAPE_UNKNOWNS] = {0}, cells = 1;
  int count = 0;
  *volume = 1;
  for (int k = 0; k < shape->unknown_count; k++) {
    double members = d->members[shape->unknowns[k]];
    if (members == 1) continue;
    int place = count++;
    for (; place > 0 && rising[place - 1] > members; place--) rising[place] = rising[place - 1];
    rising[place] = members;
    *volume *= members;
  }
  if (fixed > count - 1) fixed = count - 1;
  for (int k = 0; k + 1 < fixed; k++) cells *= rising[k];
  double last = rising[fixed > 0 ? fixed - 1 : 0];
  bool by_rows = fixed == count - 1 && is_polynomial_from(d, shape, last);
  return cells * (by_rows ? 2 * node_cost(d) + 0.2 * last : last * node_cost(d));
}

// About how many points of the cell solve one equation, if its values spread evenly.
static ps_status count_matches(ps_discrete *d, int equation, double volume, double *matches) {
  ps_worker *worker = d->worker;
  bool defined;
  PS_TRY(ps_worker_enclose(worker, worker->box, &defined));
  int node = worker->problem->tape->constraints[equation].node;
  bool countable = defined && worker->enclosure.whole[node];
  *matches = countable ? volume / (1 + ps_width(worker->enclosure.range[node])) : 0;
  return PS_OK;
}

static ps_status try_join(ps_discrete *d, ps_cell *cell, bool *done) {
  ps_join_plan best = {.cost = INFINITY}, plan;
  int chosen = -1;
  for (int e = 0; e < d->shapes->shape_count; e++) {
    const ps_shape *shape = &d->shapes->shapes[e];
    if (shape->group_count < 2 || d->declined_joins[e] > 3 || free_in(d, shape) < 2) continue;
    double volume, matches, rival = branching_cost(d, shape, d->freedom, &volume);
    ps_join_plan_for(&plan, shape, d->members, d->worker->evaluation_cost);
    if (!(plan.cost < ps_min(rival / 2, best.cost))) continue;
    PS_TRY(count_matches(d, e, volume, &matches));
    plan.cost += matches * node_cost(d);
    if (plan.cost < ps_min(rival / 2, best.cost)) best = plan, chosen = e;
  }
  if (chosen < 0) return PS_OK;
  *done = true;
  if (best.unknown_to_split >= 0)
    return ps_worker_bisect(d->worker, cell, best.unknown_to_split, &d->worker->stack);

  int joined = 0; // a shape may list more unknowns than its groups hold
  for (int g = 0; g < best.shape->group_count; g++)
    for (uint64_t set = best.shape->groups[g]; set != 0; set &= set - 1)
      joined += is_free(d, best.shape->unknowns[__builtin_ctzll(set)]);
  *done = joined > 0;
  if (*done) PS_TRY(ps_join_run(&best, d->shapes, d->worker, cell, joined == d->free_count, done));
  d->declined_joins[chosen] += !*done;
  return PS_OK;
}

// The places of an equation's two free unknowns, the narrower first.
static bool free_pair(const ps_discrete *d, const ps_shape *shape, int *y, int *z) {
  if (shape->polynomial == NULL || free_in(d, shape) != 2) return false;
  *y = *z = -1;
  for (int k = 0; k < shape->unknown_count; k++)
    if (is_free(d, shape->unknowns[k])) *(*y < 0 ? y : z) = k;
  // Near a tie the order stays, so that the same tables serve.
  if (d->members[shape->unknowns[*y]] > 2 * d->members[shape->unknowns[*z]]) {
    int first = *y;
    *y = *z, *z = first;
  }
  return true;
}

static ps_status try_row(ps_discrete *d, ps_cell *cell, bool *done) {
  ps_worker *worker = d->worker;
  for (int e = 0, y, z; e < d->shapes->shape_count && !*done; e++) {
    const ps_shape *shape = &d->shapes->shapes[e];
    if (!free_pair(d, shape, &y, &z)) continue;
    double length = d->members[shape->unknowns[y]];
    if (length < 6 || length > d->members[d->narrowest] * node_cost(d)) continue;
    ps_row *row;
    PS_TRY(ps_rows_find(&d->rows, worker->problem, shape, y, z, &row));
    ps_row_ending ending = PS_ROW_DECLINED;
    if (row != NULL) PS_TRY(ps_row_run(row, worker, cell, d->free_count == 2, &ending));
    if (ending == PS_ROW_TOO_LONG)
      PS_TRY(ps_worker_bisect(worker, cell, shape->unknowns[y], &worker->stack));
    *done = ending != PS_ROW_DECLINED;
  }
  return PS_OK;
}

static double enumeration_cost(const ps_discrete *d) {
  double cost = 0, volume;
  for (int e = 0; e < d->shapes->shape_count; e++) {
    const ps_shape *shape = &d->shapes->shapes[e];
    if (shape->discrete && free_in(d, shape) >= 2)
      cost = ps_max(cost, branching_cost(d, shape, d->freedom, &volume));
  }
  return cost;
}

// Before a long enumeration, looks for a quick way to shorten it.
static ps_status try_shortcut(ps_discrete *d, ps_cell *cell, bool *done) {
  if (!(cell->paving_bar > 0)) return PS_OK;
  double cost = enumeration_cost(d);
  if (cost > 10 * LONG && !d->sought_obstruction) {
    d->obstructed = ps_shapes_obstructed(d->shapes, d->worker->problem);
    d->sought_obstruction = true;
  }
  *done = d->obstructed;
  if (cost < LONG) cell->paving_bar = 0;
  if (*done || cost < LONG || d->members[d->narrowest] < 256) return PS_OK;

  // Paving goes on while it halves the cost. When it does not, it tries again with more cubes.
  if (cost > cell->paving_bar) cell->cubes *= 8;
  double most_cubes = d->freedom == 1 ? 2048 : 0x1p24 / (double)d->worker->stack.record_size;
  *done = cell->cubes <= ps_min(cost / 200 / node_cost(d), most_cubes);
  cell->paving_bar = *done ? cost / 2 : 0;
  return *done ? ps_pave(d->worker, cell, cell->cubes) : PS_OK;
}

static ps_status deal_out(ps_worker *worker, const ps_cell *cell, int i) {
  for (ps_side rest = cell->side[i]; ps_worker_snap(worker, i, &rest); rest.hi.integer--) {
    PS_TRY(ps_push_child(&worker->stack, cell, i, (ps_side){rest.hi, rest.hi}));
    if (ps_side_span(rest) == 0) break;
  }
  return PS_OK;
}

ps_status ps_discrete_branch(ps_discrete *d, ps_cell *cell) {
  ps_worker *worker = d->worker;
  survey(d, cell);
  double fewest = d->members[d->narrowest];
  // With as many equations as unknowns the solutions are isolated, and cubes close in on them.
  if (d->freedom <= 0)
    return ps_worker_bisect(worker, cell, fewest <= 8 ? d->narrowest : d->widest, &worker->stack);

  // Otherwise they form a curve or a surface, whose points must be gone through.
  bool done = false;
  PS_TRY(try_shortcut(d, cell, &done));
  if (!done) PS_TRY(try_row(d, cell, &done));
  if (!done) PS_TRY(try_join(d, cell, &done));
  if (done) return PS_OK;
  if (fewest <= FEW && d->free_count <= 4) return deal_out(worker, cell, d->narrowest);
  return ps_worker_bisect(worker, cell, d->narrowest, &worker->stack);
}
