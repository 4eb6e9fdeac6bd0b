// Intervals cannot see that 1/2 + 1/2 + 1/y + 1/z = 1 has no solution with y and z past 2^53. Here
// the fixed unknowns cancel exactly in the multiplied-out equation, before its terms are bounded.
#include "solve/complete/discrete/restriction.h"
#include "solve/complete/technique.h"

// A test costs about as much as a cell. Only a search that would never end is worth that each time.
#define ENDLESS_SEARCH 1e10 // nanoseconds
#define MANY_VALUES 1e6     // of every free unknown

static ps_interval monomial_range(const ps_polynomial *polynomial, const uint8_t *power,
                                  unsigned set, const ps_cell *cell) {
  ps_interval range = ps_just(1);
  for (; set != 0; set &= set - 1) {
    int v = __builtin_ctz(set);
    ps_interval x = ps_side_range(cell->side[polynomial->variables[v]], false);
    if (power[v] > 0) range = ps_product(range, ps_whole_power(x, power[v]));
  }
  return range;
}

static ps_status test(ps_worker *worker, const ps_cell *cell, const ps_shape *shape, unsigned set,
                      ps_effect *effect) {
  ps_rational values[PS_MAX_VARIABLES];
  bool rational;
  ps_worker_load(worker, cell);
  PS_TRY(ps_read_variables(worker, shape, values, &rational));
  if (!rational) return PS_OK;
  ps_arena arena = {0};
  ps_bivariate p = ps_restrict(&arena, shape->polynomial, values, 0, set);
  ps_interval total = ps_rational_range(ps_coefficient(p, 0, 0));
  for (int j = 1; j <= p.z_degree; j++) {
    if (ps_rational_sign(p.c[j]) == 0) continue;
    const uint8_t *power = shape->polynomial->terms[j - 1].power;
    total = ps_sum(total, ps_product(ps_rational_range(p.c[j]),
                                     monomial_range(shape->polynomial, power, set, cell)));
  }
  bool failed = arena.failed;
  ps_arena_free(&arena);
  if (total.lo > 0 || total.hi < 0) *effect = PS_DISPOSED;
  return failed ? PS_NO_MEMORY : ps_worker_spend(worker, worker->survey.cell_cost);
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_worker *worker = state;
  const ps_survey *s = &worker->survey;
  if (worker->rival < ENDLESS_SEARCH || s->members[s->rising[0]] < MANY_VALUES) return PS_OK;
  for (int e = 0; e < worker->shapes->shape_count && *effect == PS_DECLINED; e++) {
    const ps_shape *shape = &worker->shapes->shapes[e];
    unsigned set = shape->degree >= 2 ? ps_free_variables(s, shape) : 0;
    if ((set & (set - 1)) != 0) PS_TRY(test(worker, cell, shape, set, effect));
  }
  return PS_OK;
}

const ps_technique ps_signs_technique = {"signs", PS_DISCRETE_CELLS, PS_NARROWS_SLOWLY, .run = run};
