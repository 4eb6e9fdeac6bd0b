// A product of three or more unknowns that equals a constant, such as (x + 1) y z = n: one of them
// takes only the values that the constant's divisors allow.
#include "base/memory.h"
#include "number/curves/product.h"
#include "solve/complete/discrete/restriction.h"
#include "solve/complete/technique.h"

#define LONG_SEARCH 2e5 // nanoseconds; a vain look takes a percent or two of that
enum { SLOTS = 61 };    // for sets of free variables that gave nothing; few are in use at one time

// After each vain look at the same variables, twice as many cells are passed over.
typedef struct {
  uint64_t key, wait, patience;
} backoff;

typedef struct {
  ps_worker *worker;
  ps_points search;
  backoff slots[SLOTS];
} factorer;

static ps_status open_factorer(ps_worker *worker, void **state) {
  const ps_shape *shape = worker->shapes->shapes, *end = shape + worker->shapes->shape_count;
  while (shape < end && (shape->unknown_count < 3 || shape->degree < 2)) shape++;
  if (shape == end) return PS_OK;
  factorer *f = *state = PS_NEW(factorer, 1);
  if (f == NULL) return PS_NO_MEMORY;
  f->worker = worker;
  f->search = ps_points_new(&worker->watch);
  return PS_OK;
}

static void close_factorer(void *state) {
  ps_points_free(&((factorer *)state)->search);
  free(state);
}

static ps_status look_at(factorer *f, const ps_cell *cell, const ps_shape *shape, unsigned set,
                         ps_effect *effect) {
  ps_worker *worker = f->worker;
  ps_rational values[PS_MAX_VARIABLES];
  bool rational;
  ps_worker_load(worker, cell);
  PS_TRY(ps_read_variables(worker, shape, values, &rational));
  for (int k = 0; rational && *effect == PS_DECLINED && k < worker->survey.discrete_count; k++) {
    int i = worker->survey.rising[k];
    unsigned y = ps_variable_of(shape->polynomial, i);
    if (y == 0) continue;
    ps_points_start(&f->search, worker->rival / 2);
    ps_bivariate p = ps_restrict(&f->search.arena, shape->polynomial, values, y, set & ~y);
    f->search.box[0] = ps_extent_of(cell->side[i]);
    PS_TRY(
        ps_take_values(worker, cell, i, &f->search, ps_solve_first_factor(&f->search, p), effect));
  }
  return PS_OK;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  factorer *f = state;
  const ps_worker *worker = f->worker;
  for (int e = 0; worker->rival > LONG_SEARCH && e < worker->shapes->shape_count; e++) {
    const ps_shape *shape = &worker->shapes->shapes[e];
    if (shape->degree < 2 || worker->survey.free_in[e] < 3) continue;
    unsigned set = ps_free_variables(&worker->survey, shape);
    uint64_t key = (uint64_t)e << PS_MAX_VARIABLES | set;
    backoff *slot = &f->slots[key % SLOTS];
    if (set == 0 || (slot->key == key && slot->wait-- > 0)) continue;
    PS_TRY(look_at(f, cell, shape, set, effect));
    uint64_t patience = *effect == PS_DISPOSED ? 0 : slot->key == key ? 2 * slot->patience + 1 : 1;
    *slot = (backoff){key, patience, patience};
    if (*effect == PS_DISPOSED) break;
  }
  return PS_OK;
}

const ps_technique ps_factors_technique = {
    "factors", PS_DISCRETE_CELLS,     PS_NARROWS_SLOWLY,
    .rank = 1, .open = open_factorer, .close = close_factorer,
    .run = run};
