#include "solve/complete/real/rooter.h"

#include "base/memory.h"

enum { SHORT_BITS = 24 };

ps_status ps_rooter_init(ps_rooter *rooter, ps_worker *worker) {
  size_t n = (size_t)worker->problem->unknown_count;
  size_t constraints = (size_t)worker->problem->tape->constraint_count;
  rooter->worker = worker;
  rooter->tight = PS_NEW(ps_interval, 2 * n + constraints);
  rooter->x = PS_NEW(double, 4 * n + constraints);
  if (rooter->tight == NULL || rooter->x == NULL) return PS_NO_MEMORY;
  rooter->image = rooter->tight + n;
  rooter->at_point = rooter->tight + 2 * n;
  rooter->lo = rooter->x + n;
  rooter->hi = rooter->x + 2 * n;
  rooter->radius = rooter->x + 3 * n;
  rooter->spread = rooter->x + 4 * n;
  return ps_linear_init(&rooter->linear, worker);
}

void ps_rooter_free(ps_rooter *rooter) {
  ps_linear_free(&rooter->linear);
  ps_newton_free(rooter->newton);
  free(rooter->tight);
  free(rooter->x);
}

void ps_rooter_span(ps_rooter *rooter, const ps_cell *cell) {
  const ps_problem *problem = rooter->worker->problem;
  for (int i = 0; i < problem->unknown_count; i++)
    rooter->tight[i] = ps_side_range(cell->side[i], problem->is_real[i]);
}

ps_status ps_rooter_descend(ps_rooter *rooter, double from, int max_iterations,
                            ps_newton_report *report) {
  ps_worker *worker = rooter->worker;
  const ps_problem *problem = worker->problem;
  for (int i = 0; i < problem->unknown_count; i++) {
    rooter->x[i] = ps_between(rooter->tight[i], from);
    rooter->lo[i] = ps_is_continuous(problem, i) ? rooter->tight[i].lo : rooter->x[i];
    rooter->hi[i] = ps_is_continuous(problem, i) ? rooter->tight[i].hi : rooter->x[i];
  }
  *report = (ps_newton_report){.ending = PS_NEWTON_ROOT};
  if (rooter->linear.rows == 0) return PS_OK;
  if (rooter->newton == NULL)
    rooter->newton = ps_newton_new(problem, &worker->cursor, &worker->watch);
  if (rooter->newton == NULL) return PS_NO_MEMORY;

  PS_TRY(ps_poll(&worker->watch));
  ps_newton_options options = {.lo = rooter->lo,
                               .hi = rooter->hi,
                               .max_iterations = max_iterations,
                               .max_evaluations = worker->allowance - worker->evaluations};
  PS_TRY(ps_newton_run(rooter->newton, &options, rooter->x, report));
  worker->starts++;
  worker->iterations += report->iterations;
  worker->evaluations += report->evaluations;
  double k = rooter->linear.columns;
  return ps_worker_spend(worker, (double)report->evaluations *
                                     (worker->evaluation_cost + 10 * k * k * rooter->linear.rows));
}

// The number with the fewest binary digits in a range, if it has few; else `otherwise`.
static double shortest_in(ps_interval range, double otherwise) {
  if (ps_holds(range, 0)) return 0;
  int exponent;
  double digits = frexp(ps_middle(range), &exponent);
  for (int bits = 1; bits <= SHORT_BITS; bits++) {
    double rounded = ldexp(round(ldexp(digits, bits)), exponent - bits);
    if (ps_holds(range, rounded)) return rounded;
  }
  return otherwise;
}

void ps_rooter_choose(ps_rooter *rooter, const ps_cell *cell, bool shorten) {
  ps_worker *worker = rooter->worker;
  for (int i = 0; i < worker->problem->unknown_count; i++) {
    worker->point[i] = cell->side[i].lo;
    if (ps_is_continuous(worker->problem, i))
      worker->point[i].real = shorten ? shortest_in(rooter->tight[i], rooter->x[i]) : rooter->x[i];
  }
}

ps_status ps_rooter_check(ps_rooter *rooter, ps_verdict *verdict) {
  ps_worker *worker = rooter->worker;
  PS_TRY(ps_worker_evaluates(worker, 10 * worker->evaluation_cost));
  return ps_exact_check(worker->exact, worker->point, verdict);
}

static ps_standing standing_of(ps_relation relation, ps_interval value) {
  if (relation == PS_EQUAL) return ps_holds(value, 0) ? PS_ALL_HOLD : PS_ONE_FAILS;
  if (ps_holds(value, 0)) return relation == PS_LESS_OR_EQUAL ? PS_ON_BORDER : PS_STRICT_ON_BORDER;
  return relation == PS_UNEQUAL || value.hi < 0 ? PS_ALL_HOLD : PS_ONE_FAILS;
}

ps_status ps_rooter_judge(ps_rooter *rooter, ps_standing *standing) {
  ps_worker *worker = rooter->worker;
  const ps_tape *tape = worker->problem->tape;
  bool defined;
  PS_TRY(ps_worker_enclose(worker, rooter->tight, &defined));
  *standing = defined && worker->enclosure.trouble != PS_POLE ? PS_ALL_HOLD : PS_ONE_FAILS;
  for (int i = 0; *standing != PS_ONE_FAILS && i < tape->constraint_count; i++) {
    ps_constraint constraint = tape->constraints[i];
    ps_standing one = standing_of(constraint.relation, worker->enclosure.range[constraint.node]);
    if (rooter->linear.is_row[i] && one > *standing) *standing = one;
  }
  return PS_OK;
}

static bool side_holds(const ps_rooter *rooter, int i, ps_side side, bool wholly) {
  const ps_range *range = &rooter->worker->problem->ranges[i];
  int64_t value = rooter->worker->point[i].integer;
  if (range->domain != PS_REALS) return side.lo.integer <= value && value <= side.hi.integer;
  ps_interval x = rooter->tight[i], allowed = ps_side_range(side, true);
  if (!wholly) return !ps_is_empty(ps_meet(x, allowed));
  return ps_within(ps_meet(x, (ps_interval){range->lo, range->hi}), allowed);
}

bool ps_rooter_in_region(const ps_rooter *rooter, bool wholly) {
  int n = rooter->worker->problem->unknown_count;
  for (size_t k = 0; k < rooter->worker->region->count; k++) {
    const ps_cell *cell = ps_pile_at(rooter->worker->region, k);
    int i = 0;
    while (i < n && side_holds(rooter, i, cell->side[i], wholly)) i++;
    if (i == n) return true;
  }
  return false;
}

ps_status ps_rooter_report(ps_rooter *rooter, ps_newton_report found_by, bool proved,
                           bool on_edge) {
  ps_evidence evidence = {found_by.residual, found_by.eps0, found_by.iterations, proved, on_edge};
  ps_worker *worker = rooter->worker;
  for (int j = 0; j < rooter->linear.columns; j++) {
    int i = rooter->linear.unknown[j];
    ps_range range = worker->problem->ranges[i];
    double *x = &worker->point[i].real;
    evidence.on_edge |= rooter->tight[i].lo <= range.lo || rooter->tight[i].hi >= range.hi;
    *x = ps_clamp(*x, range.lo, range.hi);
    rooter->radius[i] = ps_up(ps_max(*x - rooter->tight[i].lo, rooter->tight[i].hi - *x));
  }
  return ps_worker_report(worker, worker->point, rooter->radius, evidence);
}

ps_status ps_rooter_set_aside(ps_rooter *rooter, const ps_cell *cell) {
  ps_pile *undecided = &rooter->worker->undecided;
  PS_TRY(ps_pile_push(undecided, cell));
  for (int j = 0; j < rooter->linear.columns; j++) {
    int i = rooter->linear.unknown[j];
    ((ps_cell *)ps_pile_top(undecided))->side[i] = ps_real_side(rooter->tight[i]);
  }
  return PS_OK;
}
