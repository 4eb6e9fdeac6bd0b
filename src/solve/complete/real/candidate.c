#include "solve/complete/real/candidate.h"

#include "base/memory.h"

enum { SHORT_BITS = 24 };

ps_status ps_candidate_init(ps_candidate *candidate, ps_worker *worker) {
  size_t n = (size_t)worker->problem->unknown_count;
  size_t constraints = (size_t)worker->problem->tape->constraint_count;
  candidate->worker = worker;
  candidate->tight = PS_NEW(ps_interval, 2 * n + constraints);
  candidate->x = PS_NEW(double, 4 * n + constraints);
  if (candidate->tight == NULL || candidate->x == NULL) return PS_NO_MEMORY;
  candidate->image = candidate->tight + n;
  candidate->at_point = candidate->tight + 2 * n;
  candidate->lo = candidate->x + n;
  candidate->hi = candidate->x + 2 * n;
  candidate->radius = candidate->x + 3 * n;
  candidate->spread = candidate->x + 4 * n;
  return ps_linear_init(&candidate->linear, worker);
}

void ps_candidate_free(ps_candidate *candidate) {
  ps_linear_free(&candidate->linear);
  ps_newton_free(candidate->newton);
  free(candidate->tight);
  free(candidate->x);
}

void ps_candidate_span(ps_candidate *candidate, const ps_cell *cell) {
  const ps_problem *problem = candidate->worker->problem;
  for (int i = 0; i < problem->unknown_count; i++)
    candidate->tight[i] = ps_side_range(cell->side[i], problem->is_real[i]);
}

ps_status ps_candidate_descend(ps_candidate *candidate, double from, int max_iterations,
                               ps_newton_report *report) {
  ps_worker *worker = candidate->worker;
  const ps_problem *problem = worker->problem;
  for (int i = 0; i < problem->unknown_count; i++) {
    candidate->x[i] = ps_between(candidate->tight[i], from);
    candidate->lo[i] = ps_is_continuous(problem, i) ? candidate->tight[i].lo : candidate->x[i];
    candidate->hi[i] = ps_is_continuous(problem, i) ? candidate->tight[i].hi : candidate->x[i];
  }
  *report = (ps_newton_report){.ending = PS_NEWTON_ROOT};
  if (candidate->linear.rows == 0) return PS_OK;
  if (candidate->newton == NULL)
    candidate->newton = ps_newton_new(problem, &worker->cursor, &worker->watch);
  if (candidate->newton == NULL) return PS_NO_MEMORY;

  PS_TRY(ps_poll(&worker->watch));
  ps_newton_options options = {.lo = candidate->lo,
                               .hi = candidate->hi,
                               .max_iterations = max_iterations,
                               .max_evaluations = worker->allowance - worker->evaluations};
  PS_TRY(ps_newton_run(candidate->newton, &options, candidate->x, report));
  worker->starts++;
  worker->iterations += report->iterations;
  worker->evaluations += report->evaluations;
  double k = candidate->linear.columns;
  return ps_worker_spend(worker,
                         (double)report->evaluations *
                             (worker->evaluation_cost + 10 * k * k * candidate->linear.rows));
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

void ps_candidate_choose(ps_candidate *candidate, const ps_cell *cell, bool shorten) {
  ps_worker *worker = candidate->worker;
  for (int i = 0; i < worker->problem->unknown_count; i++) {
    worker->point[i] = cell->side[i].lo;
    if (ps_is_continuous(worker->problem, i))
      worker->point[i].real =
          shorten ? shortest_in(candidate->tight[i], candidate->x[i]) : candidate->x[i];
  }
}

ps_status ps_candidate_check(ps_candidate *candidate, ps_verdict *verdict) {
  ps_worker *worker = candidate->worker;
  PS_TRY(ps_worker_evaluates(worker, 10 * worker->evaluation_cost));
  return ps_exact_check(worker->exact, worker->point, verdict);
}

static ps_standing standing_of(ps_relation relation, ps_interval value) {
  if (relation == PS_EQUAL) return ps_holds(value, 0) ? PS_ALL_HOLD : PS_ONE_FAILS;
  if (ps_holds(value, 0)) return relation == PS_LESS_OR_EQUAL ? PS_ON_BORDER : PS_STRICT_ON_BORDER;
  return relation == PS_UNEQUAL || value.hi < 0 ? PS_ALL_HOLD : PS_ONE_FAILS;
}

ps_status ps_candidate_judge(ps_candidate *candidate, ps_standing *standing) {
  ps_worker *worker = candidate->worker;
  const ps_tape *tape = worker->problem->tape;
  bool defined;
  PS_TRY(ps_worker_enclose(worker, candidate->tight, &defined));
  *standing = defined && worker->enclosure.trouble != PS_POLE ? PS_ALL_HOLD : PS_ONE_FAILS;
  for (int i = 0; *standing != PS_ONE_FAILS && i < tape->constraint_count; i++) {
    ps_constraint constraint = tape->constraints[i];
    ps_standing one = standing_of(constraint.relation, worker->enclosure.range[constraint.node]);
    if (candidate->linear.is_row[i] && one > *standing) *standing = one;
  }
  return PS_OK;
}

static bool side_holds(const ps_candidate *candidate, int i, ps_side side, bool wholly) {
  const ps_range *range = &candidate->worker->problem->ranges[i];
  int64_t value = candidate->worker->point[i].integer;
  if (range->domain != PS_REALS) return side.lo.integer <= value && value <= side.hi.integer;
  ps_interval x = candidate->tight[i], allowed = ps_side_range(side, true);
  if (!wholly) return !ps_is_empty(ps_meet(x, allowed));
  return ps_within(ps_meet(x, (ps_interval){range->lo, range->hi}), allowed);
}

bool ps_candidate_in_region(const ps_candidate *candidate, bool wholly) {
  int n = candidate->worker->problem->unknown_count;
  for (size_t k = 0; k < candidate->worker->region->count; k++) {
    const ps_cell *cell = ps_list_at(candidate->worker->region, k);
    int i = 0;
    while (i < n && side_holds(candidate, i, cell->side[i], wholly)) i++;
    if (i == n) return true;
  }
  return false;
}

ps_status ps_candidate_report(ps_candidate *candidate, ps_newton_report found_by, bool proved,
                              bool on_edge) {
  ps_evidence evidence = {found_by.residual, found_by.eps0, found_by.iterations, proved, on_edge};
  ps_worker *worker = candidate->worker;
  for (int j = 0; j < candidate->linear.columns; j++) {
    int i = candidate->linear.unknown[j];
    ps_range range = worker->problem->ranges[i];
    double *x = &worker->point[i].real;
    evidence.on_edge |= candidate->tight[i].lo <= range.lo || candidate->tight[i].hi >= range.hi;
    *x = ps_clamp(*x, range.lo, range.hi);
    candidate->radius[i] = ps_up(ps_max(*x - candidate->tight[i].lo, candidate->tight[i].hi - *x));
  }
  return ps_worker_report(worker, worker->point, candidate->radius, evidence);
}

ps_status ps_candidate_set_aside(ps_candidate *candidate, const ps_cell *cell) {
  ps_list *undecided = &candidate->worker->undecided;
  PS_TRY(ps_list_push(undecided, cell));
  for (int j = 0; j < candidate->linear.columns; j++) {
    int i = candidate->linear.unknown[j];
    ((ps_cell *)ps_list_top(undecided))->side[i] = ps_real_side(candidate->tight[i]);
  }
  return PS_OK;
}
