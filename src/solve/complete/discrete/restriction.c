#include "solve/complete/discrete/restriction.h"

#include "number/curves/arithmetic.h"

// *outgrown says that a value is rational, but longer than this evaluation kept.
static bool collect_values(const ps_worker *worker, const ps_polynomial *polynomial,
                           ps_rational *values, bool *outgrown) {
  for (int v = 0; v < polynomial->variable_count; v++) {
    int node = polynomial->variables[v];
    if (node < worker->problem->unknown_count) {
      values[v] = ps_integer(worker->point[node].integer);
      continue;
    }
    ps_number number = ps_exact_node(worker->exact, node);
    *outgrown = number.kind == PS_INEXACT && number.residue != PS_NO_RESIDUE;
    if (number.kind != PS_RATIONAL) return false;
    values[v] = number.exact;
  }
  return true;
}

ps_status ps_read_variables(ps_worker *worker, const ps_shape *shape, ps_rational *values,
                            bool *rational) {
  bool outgrown = false;
  if (shape->has_parts) {
    PS_TRY(ps_worker_spend(worker, worker->evaluation_cost));
    PS_TRY(ps_exact_evaluate(worker->exact, worker->point));
  }
  *rational = collect_values(worker, shape->polynomial, values, &outgrown);
  if (!outgrown) return PS_OK;
  PS_TRY(ps_worker_spend(worker, worker->survey.cell_cost));
  PS_TRY(ps_exact_evaluate_fully(worker->exact, worker->point));
  *rational = collect_values(worker, shape->polynomial, values, &outgrown);
  return PS_OK;
}

unsigned ps_variable_of(const ps_polynomial *polynomial, int unknown) {
  for (int v = 0; v < polynomial->variable_count; v++)
    if (polynomial->variables[v] == unknown) return 1U << v;
  return 0;
}

unsigned ps_free_variables(const ps_survey *survey, const ps_shape *shape) {
  unsigned set = 0;
  for (int k = 0; k < shape->unknown_count; k++) {
    if (survey->members[shape->unknowns[k]] == 1) continue;
    if (shape->opaque >> k & 1) return 0;
    set |= ps_variable_of(shape->polynomial, shape->unknowns[k]);
  }
  return set;
}

static int degree_in(const ps_term *term, unsigned set) {
  int degree = 0;
  for (; set != 0; set &= set - 1) degree += term->power[__builtin_ctz(set)];
  return degree;
}

static bool are_alike_in(const ps_term *a, const ps_term *b, unsigned set) {
  for (; set != 0; set &= set - 1)
    if (a->power[__builtin_ctz(set)] != b->power[__builtin_ctz(set)]) return false;
  return true;
}

static int power_of_z(const ps_polynomial *polynomial, int t, unsigned z) {
  int degree = degree_in(&polynomial->terms[t], z), first = 0;
  if (degree == 0 || (z & (z - 1)) == 0) return degree;
  while (!are_alike_in(&polynomial->terms[first], &polynomial->terms[t], z)) first++;
  return first + 1;
}

ps_bivariate ps_restrict(ps_arena *arena, const ps_polynomial *polynomial,
                         const ps_rational *values, unsigned y, unsigned z) {
  int y_degree = 0, z_degree = 0;
  for (int t = 0; t < polynomial->term_count; t++) {
    int i = degree_in(&polynomial->terms[t], y), j = power_of_z(polynomial, t, z);
    y_degree = i > y_degree ? i : y_degree, z_degree = j > z_degree ? j : z_degree;
  }
  ps_bivariate p = ps_bivariate_new(arena, y_degree, z_degree);
  if (p.c == NULL) return p;
  for (int t = 0; t < polynomial->term_count; t++) {
    const ps_term *term = &polynomial->terms[t];
    ps_rational value = ps_big_from_wide(arena, term->coefficient);
    for (int v = 0; v < polynomial->variable_count; v++) {
      int n = (y | z) >> v & 1 ? 0 : term->power[v];
      if (n > 0)
        value = times(arena, value,
                      n == 1 ? values[v] : ps_rational_power(arena, values[v], (uint64_t)n));
    }
    ps_rational *c = &p.c[degree_in(term, y) + p.stride * power_of_z(polynomial, t, z)];
    *c = is_zero(*c) ? value : plus(arena, *c, value);
  }
  ps_clear_denominators(arena, p.c, p.stride * (z_degree + 1));
  return ps_bivariate_trimmed(p);
}

ps_status ps_take_values(ps_worker *worker, const ps_cell *cell, int i, ps_points *search,
                         ps_status status, ps_effect *effect) {
  status = ps_points_finish(search, status);
  if (status == PS_OUT_OF_RANGE && !search->crowded) return PS_OK;
  *effect = PS_DISPOSED;
  if (status != PS_OK)
    return status == PS_OUT_OF_RANGE ? ps_worker_bisect(worker, cell, i, &worker->stack) : status;
  for (size_t k = 0; k < search->points.count; k++) {
    worker->point[i].integer = ((const ps_pair *)ps_list_at(&search->points, k))->y;
    if (ps_worker_are_members(worker, &i, 1))
      PS_TRY(ps_worker_take(worker, cell, &i, 1, worker->survey.free_count == 1));
  }
  return ps_worker_spend(worker, search->cost);
}
