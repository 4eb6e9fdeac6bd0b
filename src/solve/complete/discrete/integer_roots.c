// The roots of a polynomial in the last unknown of an equation.
#include "number/curves/roots.h"
#include "solve/complete/discrete/last_unknowns.h"

static ps_status solve(ps_points *search, ps_bivariate p) {
  if (p.z_degree > PS_MOST_DEGREE) return ps_points_decline(search);
  ps_int128 roots[PS_MOST_DEGREE];
  ps_univariate in_z = {p.z_degree, p.c}; // there is no y
  int count = ps_integer_roots(&search->arena, in_z, search->box[1].first.small,
                               search->box[1].last.small, roots);
  for (int k = 0; k < count; k++)
    PS_TRY(ps_points_add(search, ps_integer(0), ps_integer((int64_t)roots[k])));
  return PS_OK;
}

static ps_status open_solver(ps_worker *worker, void **state) {
  static const ps_last_method method = {
      .unknown_count = 1, .least_degree = 1, .least_cost = 300, solve};
  return ps_last_open(worker, &method, state);
}

const ps_technique ps_integer_roots_technique = {
    "integer_roots",     PS_DISCRETE_CELLS,      PS_BRANCHES,          .rank = 1,
    .open = open_solver, .close = ps_last_close, .cost = ps_last_cost, .run = ps_last_run};
