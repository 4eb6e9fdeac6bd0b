#include "solve/fit/fit.h"

#include "base/memory.h"
#include "linalg/rotations.h"
#include "solve/fit/escape.h"
#include "solve/fit/root.h"
#include "solve/newton/regularizer.h"

enum {
  DENSE_ENTRIES = 100000, // a dense Jacobian of up to this size is factored within milliseconds
  FIRST_STREAK = 10,      // so many steps that each halve the sum are no quadratic convergence
  WIDE_ROW = 100,         // a full triangle of this size costs no more than a few evaluations
  FAIR_TRY = 250,         // iterations: few hard fits need more, unless their path is a bad one
};
// A double root leaves half the digits. Toward one at 0 the terms vanish too, but the fall shows.
static const double FAINT = 1e-7, FALLEN = 1e-20;
static const double ALL_REMOVABLE = 0.9999; // of the residuals: data would leave more
static const double SAME_SUM = 1e-9;        // two paths to one minimum agree better

ps_status ps_fit_init(ps_fit *fit, const ps_problem *problem, const ps_fit_options *options,
                      ps_cursor *cursor, const ps_watch *watch, const double *x0) {
  int n = problem->unknown_count;
  *fit = (ps_fit){problem, .start = PS_NEW(double, 3 * (size_t)n), .best_norm = INFINITY};
  if (fit->start == NULL) return PS_NO_MEMORY;
  fit->best = fit->start + n;
  fit->x = fit->best + n;
  for (int j = 0; j < n; j++)
    fit->x[j] = ps_clamp(x0[j], problem->ranges[j].lo, problem->ranges[j].hi);
  ps_budget budget = {.limit = INT64_MAX, .watch = watch};
  PS_TRY(ps_model_init(&fit->model, problem, options->data, cursor, budget, fit->x));
  fit->model.budget.limit = options->max_evaluations;
  for (int j = 0; j < n; j++) fit->start[fit->model.place[j]] = fit->x[j];
  memcpy(fit->best, fit->start, n * sizeof *fit->best);
  return ps_descent_init(&fit->descent, &fit->model,
                         options->eps0 > 0 ? options->eps0 : PS_DEFAULT_EPS0);
}

void ps_fit_free(ps_fit *fit) {
  ps_descent_free(&fit->descent);
  ps_model_free(&fit->model);
  free(fit->start);
}

static void publish(ps_fit *fit, const double *x) {
  for (int j = 0; j < fit->model.n; j++) fit->x[j] = x[fit->model.place[j]];
}

static bool is_small(const ps_fit *fit) {
  return (double)fit->model.m * fit->model.n <= DENSE_ENTRIES;
}

// Lets the balanced process go on until the count of iterations reaches `limit`, and asks the gate.
static ps_status seek_root(ps_fit *fit, int limit) {
  int left = limit - fit->iterations;
  bool is_root;
  publish(fit, fit->descent.here.x);
  ps_status status = ps_finish_root(&fit->model, fit->problem, fit->x, &left, &is_root);
  fit->iterations = limit - left;
  if (status != PS_OK || !is_root) return status;
  fit->ending = PS_FIT_ROOT;
  for (int j = 0; j < fit->model.n; j++) fit->best[fit->model.place[j]] = fit->x[j];
  return status;
}

static bool has_no_spare_residual(const ps_fit *fit) {
  const ps_iterate *here = &fit->descent.here;
  return ps_norm(here->r.right, fit->model.n) >= ALL_REMOVABLE * here->norm;
}

// Whether the residuals are small beside their terms, or beside what they were.
static bool is_faint(const ps_fit *fit) {
  const ps_iterate *here = &fit->descent.here;
  double terms = 0;
  // Without spare equations, a heavy one that holds at 0 may hide the others.
  double least_size = fit->model.m <= fit->model.n ? 1 : 0;
  for (int j = 0; j < fit->model.n; j++)
    terms += here->length[j] * ps_max(fabs(here->x[j]), least_size);
  return here->norm <= FAINT * terms || here->norm <= FALLEN * fit->start_norm;
}

// Descends until the linear model rests, a root is found or the iterations reach `limit`.
static ps_status descend(ps_fit *fit, int limit, bool *rests) {
  ps_descent *descent = &fit->descent;
  bool moved = true;
  for (int streak = 0, due = FIRST_STREAK; moved && fit->iterations < limit;) {
    PS_TRY(ps_descent_advance(descent, &moved));
    fit->iterations += moved;
    streak = moved && descent->last_gain > 0.5 && has_no_spare_residual(fit) ? streak + 1 : 0;
    if (streak < due || !is_small(fit)) continue;
    due *= 2;
    PS_TRY(seek_root(fit, limit));
    if (fit->ending == PS_FIT_ROOT) return PS_OK;
  }
  *rests = !moved;
  bool faint = is_faint(fit);
  if (faint || fit->model.m <= fit->model.n) PS_TRY(seek_root(fit, fit->iterations));
  bool may_go_on = fit->ending != PS_FIT_ROOT && faint && is_small(fit) && fit->iterations < limit;
  return may_go_on ? seek_root(fit, limit) : PS_OK;
}

// Descends, and leaves whatever is no minimum. Sets the ending.
static ps_status settle(ps_fit *fit, int limit, bool *is_strict) {
  ps_descent *descent = &fit->descent;
  *is_strict = false;
  for (;;) {
    bool rests = false, has_changed;
    fit->ending = PS_FIT_LIMIT;
    PS_TRY(descend(fit, limit, &rests));
    if (fit->ending == PS_FIT_ROOT || !rests) return PS_OK;
    ps_rest rest = PS_ESCAPED;
    PS_TRY(ps_model_review(&fit->model, descent->here.x, &has_changed));
    if (!has_changed) PS_TRY(ps_escape(descent, &rest));
    *is_strict = rest == PS_STRICT_MINIMUM;
    if (rest != PS_ESCAPED) fit->ending = PS_FIT_MINIMUM;
    if (rest != PS_ESCAPED || fit->iterations >= limit) return PS_OK;
    fit->iterations++;
    PS_TRY(
        ps_descent_start(descent, has_changed ? descent->here.x : descent->trial.x, PS_BY_COLUMNS));
  }
}

// Whether the present point is clearly the best so far.
static bool keep_if_best(ps_fit *fit) {
  const ps_iterate *here = &fit->descent.here;
  if (!(here->norm * (1 + SAME_SUM) + here->noise < fit->best_norm)) return false;
  fit->best_norm = here->norm;
  memcpy(fit->best, here->x, fit->model.n * sizeof *fit->best);
  return true;
}

// A path that ends where the data do not determine the unknowns, or does not end, has most likely
// run out onto a plateau. Then the other metrics get their turn from the start. So they do without
// spare equations, where a root is what is wanted.
static ps_status search(ps_fit *fit, int max_iterations) {
  ps_descent *descent = &fit->descent;
  ps_fit_ending best_ending = PS_FIT_LIMIT;
  bool is_strict = false;
  int share = max_iterations / 4 > FAIR_TRY ? max_iterations / 4 : FAIR_TRY;
  for (ps_metric metric = 0; metric < PS_METRIC_COUNT; metric++) {
    if (metric > 0 && max_iterations - fit->iterations <= share) break;
    if (metric > 0) PS_TRY(ps_descent_start(descent, fit->start, metric));
    int left = max_iterations - fit->iterations;
    PS_TRY(settle(fit, fit->iterations + (left < share ? left : share), &is_strict));
    if (fit->ending == PS_FIT_ROOT) return PS_OK;
    if (!keep_if_best(fit)) continue;
    best_ending = fit->ending;
    if (is_strict && fit->model.m > fit->model.n) break;
  }
  fit->ending = best_ending;
  if (best_ending != PS_FIT_LIMIT || fit->iterations >= max_iterations) return PS_OK;
  PS_TRY(ps_descent_start(descent, fit->best, PS_BY_COLUMNS));
  PS_TRY(settle(fit, max_iterations, &is_strict));
  if (fit->ending != PS_FIT_ROOT)
    memcpy(fit->best, descent->here.x, fit->model.n * sizeof *fit->best);
  return PS_OK;
}

ps_status ps_fit_stay(ps_fit *fit) {
  const ps_iterate *here = &fit->descent.here;
  publish(fit, fit->best);
  if (here->is_linearized && memcmp(here->x, fit->best, fit->model.n * sizeof *here->x) == 0)
    return PS_OK;
  ps_budget *budget = &fit->model.budget;
  int64_t limit = budget->limit;
  budget->limit = INT64_MAX; // a report is due even when the evaluations are spent
  ps_status status = ps_descent_start(&fit->descent, fit->best, PS_BY_COLUMNS);
  if (budget->used > limit) budget->used = limit;
  budget->limit = limit;
  return status;
}

ps_status ps_fit_run(ps_fit *fit, int max_iterations) {
  PS_TRY(ps_fit_stay(fit));
  fit->start_norm = fit->descent.here.norm;
  fit->ending = PS_FIT_UNDEFINED;
  if (isinf(fit->start_norm)) return PS_OK;
  // The triangle of a few long rows fills up when it is regularized. The balanced process keeps
  // them.
  bool is_wide = fit->model.width > WIDE_ROW && fit->model.width > 2 * fit->model.m &&
                 (double)fit->model.m * fit->model.n <= PS_MAX_JACOBIAN;
  ps_status status = is_wide ? seek_root(fit, max_iterations) : PS_OK;
  if (status == PS_OK && fit->ending != PS_FIT_ROOT) status = search(fit, max_iterations);
  if (status != PS_OK && !fit->model.budget.spent) return status;
  if (status != PS_OK) {
    fit->ending = PS_FIT_LIMIT;
    keep_if_best(fit);
  }
  return ps_fit_stay(fit);
}
