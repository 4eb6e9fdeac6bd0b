// Fixes all but the two widest unknowns of a polynomial equation, and runs along a row of those.
#include "base/memory.h"
#include "solve/complete/discrete/restriction.h"
#include "solve/complete/discrete/row.h"
#include "solve/complete/technique.h"

enum { KEPT_ROWS = 48 }; // with their tables, which take up to 2 MB each
enum { MIN_LENGTH = 6 }; // a shorter row does not pay for its start

// Nanoseconds for each integer of a row. A line's cost is nearly all in its matches.
#define DIVISION_COST 1
#define SIEVE_COST 0.03
#define LINE_COST 0.02
#define TABLE_COST 4e4 // for a sieve's tables, which only a short search has to think of
#define TRIAL 1e6      // values that a sieve is taken to have passed already, without a survivor

typedef struct {
  ps_worker *worker;
  int equation, y, z; // the cheapest row of the present cell
  size_t made;
  ps_row *rows[KEPT_ROWS];
} row_cache;

static ps_status open_cache(ps_worker *worker, void **state) {
  row_cache *cache = *state = PS_NEW(row_cache, 1);
  if (cache == NULL) return PS_NO_MEMORY;
  cache->worker = worker;
  return PS_OK;
}

static void close_cache(void *state) {
  row_cache *cache = state;
  for (int k = 0; k < KEPT_ROWS; k++) ps_row_free(cache->rows[k]);
  free(cache);
}

static ps_row *known_row(const row_cache *cache, const ps_shape *shape, int y, int z) {
  for (int k = 0; k < KEPT_ROWS && cache->rows[k] != NULL; k++) {
    ps_row *row = cache->rows[k];
    if (row->shape == shape && row->curve.y == y && row->curve.z == z) return row;
  }
  return NULL;
}

static bool is_linear_in(const ps_polynomial *polynomial, int z) {
  unsigned set = ps_variable_of(polynomial, z);
  for (int t = 0; set != 0 && t < polynomial->term_count; t++)
    if (polynomial->terms[t].power[__builtin_ctz(set)] > 1) return false;
  return true;
}

// A sieve is weak on a curve that nearly factors, which only its record can tell.
static double cost_per_value(const row_cache *cache, const ps_shape *shape, int y, int z) {
  if (shape->degree == 1) return LINE_COST;
  const ps_row *row = known_row(cache, shape, y, z);
  if (row != NULL && row->sieve != NULL)
    return SIEVE_COST + PS_SURVIVOR_COST * row->survivors / (TRIAL + row->sieved);
  return is_linear_in(shape->polynomial, z) ? DIVISION_COST : SIEVE_COST;
}

static double cost(void *state, const ps_cell *cell) {
  row_cache *cache = state;
  const ps_worker *worker = cache->worker;
  const ps_survey *s = &worker->survey;
  double least = INFINITY;
  for (int e = 0; s->freedom > 0 && e < worker->shapes->shape_count; e++) {
    const ps_shape *shape = &worker->shapes->shapes[e];
    int pair[2];
    if (shape->polynomial == NULL || s->free_in[e] < 2 ||
        ps_widest_unknowns(s, shape, pair, 2) < 2 || s->members[pair[1]] < MIN_LENGTH)
      continue;
    // Near a tie the order stays, so that the same tables serve.
    bool turned = pair[1] > pair[0] && 2 * s->members[pair[1]] >= s->members[pair[0]];
    int y = pair[!turned], z = pair[turned];
    double total =
        2 * s->cell_cost + cost_per_value(cache, shape, y, z) * (double)ps_side_span(cell->side[y]);
    for (const int *i = shape->unknowns; i < shape->unknowns + shape->unknown_count; i++)
      total *= *i == y || *i == z ? 1 : s->members[*i];
    total += shape->degree > 1 ? ps_max(0, TABLE_COST - worker->work) : 0;
    total += ps_cost_of_matches(s, worker->shapes, e);
    if (total < least) least = total, cache->equation = e, cache->y = y, cache->z = z;
  }
  return least;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  row_cache *cache = state;
  ps_worker *worker = cache->worker;
  const ps_survey *s = &worker->survey;
  const ps_shape *shape = &worker->shapes->shapes[cache->equation];
  *effect = PS_DISPOSED;
  for (const int *i = s->rising; s->free_in[cache->equation] > 2; i++)
    if (*i != cache->y && *i != cache->z) return ps_worker_split(worker, cell, *i);
  ps_row *row = known_row(cache, shape, cache->y, cache->z);
  if (row == NULL) {
    ps_row **oldest = &cache->rows[cache->made++ % KEPT_ROWS];
    ps_row_free(*oldest);
    PS_TRY(ps_row_new(shape, cache->y, cache->z, oldest));
    row = *oldest;
  }
  ps_row_ending ending;
  PS_TRY(ps_row_run(row, worker, cell, &ending));
  if (ending == PS_ROW_DECLINED) *effect = PS_DECLINED;
  return ending == PS_ROW_TOO_LONG ? ps_worker_bisect(worker, cell, cache->y, &worker->stack)
                                   : PS_OK;
}

const ps_technique ps_rows_technique = {
    "rows",       PS_DISCRETE_CELLS, PS_BRANCHES, .open = open_cache, .close = close_cache,
    .cost = cost, .run = run};
