// Which equation to join, and how to deal its groups to the two halves.
#include "base/memory.h"
#include "solve/complete/discrete/join.h"
#include "solve/complete/technique.h"

// The table stays near the cache, and one join takes some tens of milliseconds.
#define MAX_STORED 0x1p20
#define MAX_STORED_IN_ORDER 0x1p16 // orderings refute so many smaller cells that splitting pays
#define MAX_PROBES 0x1p24
#define MAX_GROUP 0x1p18

// In nanoseconds.
#define START_COST 3000
#define STORE_COST 15
#define PROBE_COST 4

#define MARGIN 1.5         // over an enumeration, whose estimate leaves out what contraction saves
enum { MAX_DECLINES = 4 }; // then an equation is taken to be unfit

typedef struct {
  ps_worker *worker;
  ps_join_plan plan;
  int equation;
  uint8_t declines[]; // by equation
} joiner;

static int widest_in(const ps_shape *shape, uint64_t set, const double *members) {
  int widest = -1;
  for (; set != 0; set &= set - 1) {
    int unknown = shape->unknowns[__builtin_ctzll(set)];
    if (widest < 0 || members[unknown] > members[widest]) widest = unknown;
  }
  return widest;
}

static void sort_groups(const ps_shape *shape, const double *members, double *size, int *falling) {
  for (int g = 0; g < shape->group_count; g++) {
    size[g] = 1;
    for (uint64_t set = shape->groups[g]; set != 0; set &= set - 1)
      size[g] *= members[shape->unknowns[__builtin_ctzll(set)]];
    int place = g;
    for (; place > 0 && size[falling[place - 1]] < size[g]; place--)
      falling[place] = falling[place - 1];
    falling[place] = g;
  }
}

static void plan_for(ps_join_plan *plan, const ps_shape *shape, const ps_worker *worker) {
  const double *members = worker->survey.members;
  double size[PS_SHAPE_UNKNOWNS] = {0}, product[2] = {1, 1};
  int falling[PS_SHAPE_UNKNOWNS] = {0}, half_of[PS_SHAPE_UNKNOWNS] = {0};
  uint64_t unknowns[2] = {0, 0};
  sort_groups(shape, members, size, falling);
  for (int k = 0; k < shape->group_count; k++) { // each goes to the half that is smaller so far
    int half = half_of[k] = product[1] < product[0];
    product[half] *= size[falling[k]];
    unknowns[half] |= shape->groups[falling[k]];
  }
  int stored = product[1] < product[0], placed = 0;
  for (int pass = 0; pass < 2; pass++) { // largest last, for the innermost loop
    plan->stored_count = placed;
    for (int k = shape->group_count - 1; k >= 0; k--)
      if ((half_of[k] == stored) == (pass == 0)) plan->order[placed++] = falling[k];
  }

  double table = product[stored], probes = product[!stored], largest = size[falling[0]];
  plan->shape = shape;
  plan->cost = START_COST + STORE_COST * table +
               PROBE_COST * probes * ps_max(1, table / MAX_STORED) +
               largest * worker->evaluation_cost * ps_max(1, table / MAX_STORED);
  double most_stored = worker->shapes->ordering_count > 0 ? MAX_STORED_IN_ORDER : MAX_STORED;
  uint64_t too_large = largest > MAX_GROUP   ? shape->groups[falling[0]]
                       : table > most_stored ? unknowns[stored]
                       : probes > MAX_PROBES ? unknowns[!stored]
                                             : 0;
  plan->unknown_to_split = widest_in(shape, too_large, members);
}

static ps_status open_joiner(ps_worker *worker, void **state) {
  joiner *j = *state = ps_allocate(1, sizeof(joiner) + (size_t)worker->shapes->shape_count);
  if (j == NULL) return PS_NO_MEMORY;
  j->worker = worker;
  return PS_OK;
}

static double cost(void *state, const ps_cell *cell) {
  (void)cell;
  joiner *j = state;
  const ps_survey *s = &j->worker->survey;
  const ps_shapes *shapes = j->worker->shapes;
  double least = INFINITY;
  for (int e = 0; s->freedom > 0 && e < shapes->shape_count; e++) {
    const ps_shape *shape = &shapes->shapes[e];
    if (shape->group_count < 2 || j->declines[e] == MAX_DECLINES || s->free_in[e] < 2) continue;
    ps_join_plan plan;
    plan_for(&plan, shape, j->worker);
    double total = MARGIN * plan.cost + ps_cost_of_matches(s, shapes, e);
    if (total < least) least = total, j->plan = plan, j->equation = e;
  }
  return least;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  joiner *j = state;
  ps_worker *worker = j->worker;
  const ps_shape *shape = j->plan.shape;
  *effect = PS_DISPOSED;
  if (j->plan.unknown_to_split >= 0)
    return ps_worker_bisect(worker, cell, j->plan.unknown_to_split, &worker->stack);

  int joined = 0; // a shape may list more unknowns than its groups hold
  for (int g = 0; g < shape->group_count; g++)
    for (uint64_t set = shape->groups[g]; set != 0; set &= set - 1)
      joined += worker->survey.members[shape->unknowns[__builtin_ctzll(set)]] > 1;
  bool done = joined > 0;
  if (done) PS_TRY(ps_join_run(&j->plan, worker, cell, joined == worker->survey.free_count, &done));
  if (!done) *effect = PS_DECLINED, j->declines[j->equation]++;
  return PS_OK;
}

const ps_technique ps_join_technique = {
    "join",        PS_DISCRETE_CELLS, PS_BRANCHES, .open = open_joiner,
    .close = free, .cost = cost,      .run = run};
