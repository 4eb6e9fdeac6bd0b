// A product that equals a constant, in the last two unknowns of an equation.
#include "number/curves/product.h"
#include "solve/complete/discrete/last_unknowns.h"

static ps_status open_solver(ps_worker *worker, void **state) {
  static const ps_last_method method = {
      .unknown_count = 2, .least_degree = 2, .least_cost = 1000, ps_solve_product};
  return ps_last_open(worker, &method, state);
}

const ps_technique ps_divisors_technique = {
    "divisors",          PS_DISCRETE_CELLS,      PS_BRANCHES,          .rank = 2,
    .open = open_solver, .close = ps_last_close, .cost = ps_last_cost, .run = ps_last_run};
