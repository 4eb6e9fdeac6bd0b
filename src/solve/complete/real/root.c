#include "solve/complete/real/root.h"

#include <string.h>

#include "base/memory.h"

enum { MAX_INFLATIONS = 6, MAX_TIGHTENINGS = 12, SHORT_BITS = 24 };

ps_status ps_rooter_init(ps_rooter *rooter, ps_worker *worker) {
  size_t n = (size_t)worker->problem->unknown_count;
  rooter->worker = worker;
  rooter->tight = PS_NEW(ps_interval, 2 * n);
  rooter->x = PS_NEW(double, 4 * n);
  if (rooter->tight == NULL || rooter->x == NULL) return PS_NO_MEMORY;
  rooter->image = rooter->tight + n;
  rooter->lo = rooter->x + n;
  rooter->hi = rooter->x + 2 * n;
  rooter->radius = rooter->x + 3 * n;
  return ps_linear_init(&rooter->linear, worker);
}

void ps_rooter_free(ps_rooter *rooter) {
  ps_linear_free(&rooter->linear);
  ps_newton_free(rooter->newton);
  free(rooter->tight);
  free(rooter->x);
}

// Runs the autoregularized process from the middle of rooter->tight, and within it.
static ps_status run_newton(ps_rooter *rooter, int max_iterations, ps_newton_report *report) {
  ps_worker *worker = rooter->worker;
  const ps_problem *problem = worker->problem;
  for (int i = 0; i < problem->unknown_count; i++) {
    rooter->x[i] = ps_middle(rooter->tight[i]);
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

// Puts rooter->x into worker->point. With `shorten`, a plain number in rooter->tight is preferred,
// so that a root such as 0 or 1/2 comes out as itself and can be checked exactly.
static void choose_point(ps_rooter *rooter, const ps_cell *cell, bool shorten) {
  ps_worker *worker = rooter->worker;
  for (int i = 0; i < worker->problem->unknown_count; i++) {
    worker->point[i] = cell->side[i].lo;
    if (ps_is_continuous(worker->problem, i))
      worker->point[i].real = shorten ? shortest_in(rooter->tight[i], rooter->x[i]) : rooter->x[i];
  }
}

static bool is_in_region(const ps_rooter *rooter, const ps_cell *cell) {
  const ps_problem *problem = rooter->worker->problem;
  for (size_t k = 0; k < rooter->worker->region->count; k++) {
    const ps_side *side = ((const ps_cell *)ps_pile_at(rooter->worker->region, k))->side;
    bool meets = true;
    for (int i = 0; meets && i < problem->unknown_count; i++)
      meets = problem->is_real[i]
                  ? !ps_is_empty(ps_meet(rooter->tight[i], ps_side_range(side[i], true)))
                  : side[i].lo.integer <= cell->side[i].lo.integer &&
                        cell->side[i].lo.integer <= side[i].hi.integer;
    if (meets) return true;
  }
  return false;
}

// Reports worker->point, moved into the user's box, for a root within rooter->tight.
static ps_status report_root(ps_rooter *rooter, ps_evidence evidence) {
  ps_worker *worker = rooter->worker;
  for (int j = 0; j < rooter->linear.columns; j++) {
    int i = rooter->linear.unknown[j];
    ps_range range = worker->problem->ranges[i];
    double *x = &worker->point[i].real;
    evidence.on_edge |= rooter->tight[i].lo <= range.lo || rooter->tight[i].hi >= range.hi;
    *x = ps_min(ps_max(*x, range.lo), range.hi);
    rooter->radius[i] = ps_up(ps_max(*x - rooter->tight[i].lo, rooter->tight[i].hi - *x));
  }
  return ps_worker_report(worker, worker->point, rooter->radius, evidence);
}

// Are all the equations exactly true at worker->point? If so, *verdict covers the inequalities.
static ps_status check_exactly(ps_worker *worker, bool *is_root, ps_verdict *verdict) {
  PS_TRY(ps_worker_evaluates(worker, 10 * worker->evaluation_cost));
  PS_TRY(ps_exact_check(worker->exact, worker->point, verdict));
  *is_root = true;
  for (int i = 0; i < worker->problem->equation_count; i++)
    *is_root &= ps_exact_verdict(worker->exact, i) == PS_HOLDS;
  return PS_OK;
}

typedef enum { ALL_HOLD, ON_BORDER, STRICT_ON_BORDER, ONE_FAILS } standing;

// How the constraints stand over rooter->tight.
static ps_status judge(ps_rooter *rooter, standing *result) {
  ps_worker *worker = rooter->worker;
  const ps_tape *tape = worker->problem->tape;
  bool defined;
  PS_TRY(ps_worker_enclose(worker, rooter->tight, &defined));
  *result = defined && worker->enclosure.trouble != PS_POLE ? ALL_HOLD : ONE_FAILS;
  for (int i = 0; *result != ONE_FAILS && i < tape->constraint_count; i++) {
    if (!rooter->linear.is_row[i]) continue;
    ps_interval value = worker->enclosure.range[tape->constraints[i].node];
    ps_relation relation = tape->constraints[i].relation;
    standing this;
    if (relation == PS_EQUAL)
      this = ps_holds(value, 0) ? ALL_HOLD : ONE_FAILS;
    else if (!ps_holds(value, 0))
      this = relation == PS_UNEQUAL || value.hi < 0 ? ALL_HOLD : ONE_FAILS;
    else
      this = relation == PS_LESS_OR_EQUAL ? ON_BORDER : STRICT_ON_BORDER;
    if (this > *result) *result = this;
  }
  return PS_OK;
}

static ps_evidence evidence_from(ps_newton_report report, bool proved) {
  return (ps_evidence){report.residual, report.eps0, report.iterations, proved, false};
}

static ps_status set_aside(ps_rooter *rooter, const ps_cell *cell) {
  ps_pile *undecided = &rooter->worker->undecided;
  PS_TRY(ps_pile_push(undecided, cell));
  for (int j = 0; j < rooter->linear.columns; j++) {
    int i = rooter->linear.unknown[j];
    ((ps_cell *)ps_pile_top(undecided))->side[i] = ps_real_side(rooter->tight[i]);
  }
  return PS_OK;
}

// rooter->tight holds the only root of some square part of the system. Is it a solution?
static ps_status admit(ps_rooter *rooter, const ps_cell *cell) {
  standing constraints;
  PS_TRY(judge(rooter, &constraints));
  if (constraints == ONE_FAILS || !is_in_region(rooter, cell)) return PS_OK;
  ps_newton_report report;
  PS_TRY(run_newton(rooter, 3, &report));
  choose_point(rooter, cell, true);
  ps_evidence evidence = evidence_from(report, true);
  evidence.on_edge = constraints != ALL_HOLD;
  if (constraints == ALL_HOLD && rooter->linear.rows == rooter->linear.columns)
    return report_root(rooter, evidence);

  bool is_root;
  ps_verdict verdict;
  PS_TRY(check_exactly(rooter->worker, &is_root, &verdict));
  if (is_root && verdict == PS_FAILS) return PS_OK;
  evidence.proved = verdict == PS_HOLDS;
  if (!evidence.proved && constraints == STRICT_ON_BORDER) return set_aside(rooter, cell);
  return report_root(rooter, evidence);
}

// Krawczyk's operator on rooter->tight, into rooter->image. *usable is false if it has no value.
static ps_status find_image(ps_rooter *rooter, bool *usable, bool *inside) {
  ps_linear *linear = &rooter->linear;
  PS_TRY(ps_linearize(linear, rooter->tight, PS_TO_PROVE));
  *usable = *inside = linear->preconditioned;
  for (int j = 0; *usable && j < linear->columns; j++) {
    double noise;
    ps_interval image = rooter->image[j] = ps_krawczyk(linear, j, &noise);
    ps_interval box = rooter->tight[linear->unknown[j]];
    *usable = ps_magnitude(image) < DBL_MAX / 8;
    *inside &= box.lo < image.lo && image.hi < box.hi;
  }
  return PS_OK;
}

static ps_interval inflated(ps_interval x) {
  double margin = 0.25 * ps_width(x) + 4 * DBL_EPSILON * ps_magnitude(x) + 0x1p-900;
  return (ps_interval){x.lo - margin, x.hi + margin};
}

// Moves rooter->tight to its image for as long as that shrinks it.
static ps_status tighten(ps_rooter *rooter) {
  const ps_linear *linear = &rooter->linear;
  bool usable = true, inside;
  for (int round = 0; usable; round++) {
    bool gained = false;
    for (int j = 0; j < linear->columns; j++) {
      ps_interval *side = &rooter->tight[linear->unknown[j]];
      gained |= ps_width(rooter->image[j]) < 0.9 * ps_width(*side) &&
                ps_width(rooter->image[j]) > 8 * DBL_EPSILON * ps_magnitude(*side);
      *side = ps_meet(*side, rooter->image[j]);
    }
    // With spare equations, another round might choose other rows, which have another root.
    if (!gained || round == MAX_TIGHTENINGS || linear->rows > linear->columns) break;
    PS_TRY(find_image(rooter, &usable, &inside));
  }
  return PS_OK;
}

ps_status ps_prove_root(ps_rooter *rooter, const ps_cell *cell, const ps_interval *box,
                        bool *settled) {
  const ps_linear *linear = &rooter->linear;
  memcpy(rooter->tight, box, (size_t)rooter->worker->problem->unknown_count * sizeof *box);
  bool usable = linear->rows >= linear->columns, inside = false;
  for (int round = 0; usable && !inside && round < MAX_INFLATIONS; round++) {
    for (int j = 0; j < linear->columns; j++) {
      int i = linear->unknown[j];
      rooter->tight[i] = inflated(round == 0 ? box[i] : ps_hull(box[i], rooter->image[j]));
    }
    PS_TRY(find_image(rooter, &usable, &inside));
  }
  *settled = usable && inside;
  if (!*settled) return PS_OK;
  PS_TRY(tighten(rooter));
  return admit(rooter, cell);
}

ps_status ps_settle_point(ps_rooter *rooter, const ps_cell *cell) {
  ps_worker *worker = rooter->worker;
  memcpy(rooter->tight, worker->box, (size_t)worker->problem->unknown_count * sizeof *worker->box);
  for (int i = 0; i < worker->problem->unknown_count; i++) rooter->x[i] = rooter->tight[i].lo;
  choose_point(rooter, cell, false);
  bool is_root;
  ps_verdict verdict;
  PS_TRY(check_exactly(worker, &is_root, &verdict));
  if (verdict == PS_UNSURE) return set_aside(rooter, cell);
  return verdict == PS_HOLDS ? report_root(rooter, (ps_evidence){.proved = true}) : PS_OK;
}

// Runs the Newton process over the whole cell, and leaves worker->box at the point it reaches.
static ps_status descend(ps_rooter *rooter, const ps_cell *cell, ps_newton_report *report) {
  ps_worker *worker = rooter->worker;
  ps_worker_load(worker, cell);
  memcpy(rooter->tight, worker->box, (size_t)worker->problem->unknown_count * sizeof *worker->box);
  PS_TRY(run_newton(rooter, 200, report));
  for (int j = 0; j < rooter->linear.columns; j++)
    worker->box[rooter->linear.unknown[j]] = ps_just(rooter->x[rooter->linear.unknown[j]]);
  return PS_OK;
}

ps_status ps_seek_root(ps_rooter *rooter, const ps_cell *cell, ps_sighting *sighting) {
  ps_newton_report report;
  bool simple = false;
  PS_TRY(descend(rooter, cell, &report));
  if (report.ending == PS_NEWTON_ROOT)
    PS_TRY(ps_prove_root(rooter, cell, rooter->worker->box, &simple));
  *sighting = simple                            ? PS_SIMPLE_ROOT
              : report.ending == PS_NEWTON_ROOT ? PS_SINGULAR_ROOT
                                                : PS_NO_ROOT_SEEN;
  return PS_OK;
}

// A root that cannot be placed better than by its cell is on the edge if that small cell is.
static bool is_small_and_on_edge(const ps_rooter *rooter, const ps_cell *cell) {
  bool on_edge = false;
  for (int j = 0; j < rooter->linear.columns; j++) {
    ps_range range = rooter->worker->problem->ranges[rooter->linear.unknown[j]];
    ps_interval side = ps_side_range(cell->side[rooter->linear.unknown[j]], true);
    if (ps_width(side) > 1e-4 * range.hi - 1e-4 * range.lo) return false;
    on_edge |= side.lo <= range.lo || side.hi >= range.hi;
  }
  return on_edge;
}

ps_status ps_salvage_root(ps_rooter *rooter, const ps_cell *cell) {
  ps_worker *worker = rooter->worker;
  ps_newton_report report;
  bool is_root, settled;
  ps_verdict verdict;
  PS_TRY(descend(rooter, cell, &report));
  choose_point(rooter, cell, true);
  PS_TRY(check_exactly(worker, &is_root, &verdict));
  if (is_root && verdict == PS_FAILS) return PS_OK;
  if (verdict != PS_HOLDS) {
    choose_point(rooter, cell, false);
    if (report.ending == PS_NEWTON_UNDEFINED) return PS_OK;
    PS_TRY(ps_prove_root(rooter, cell, worker->box, &settled));
    if (settled) return PS_OK;
    // Beside a hole, as sin(x)/x = 1 has at 0, rounding makes roots of points that are none.
    bool defined;
    for (int j = 0; j < rooter->linear.columns; j++)
      worker->box[rooter->linear.unknown[j]] =
          ps_side_range(cell->side[rooter->linear.unknown[j]], true);
    PS_TRY(ps_worker_enclose(worker, worker->box, &defined));
    if (!defined || worker->enclosure.trouble == PS_POLE) return PS_OK;
  }
  for (int j = 0; j < rooter->linear.columns; j++) {
    int i = rooter->linear.unknown[j];
    rooter->tight[i] = ps_widened(ps_just(worker->point[i].real), 4 * DBL_EPSILON);
  }
  ps_evidence evidence = evidence_from(report, verdict == PS_HOLDS);
  evidence.on_edge = is_small_and_on_edge(rooter, cell);
  standing constraints = ALL_HOLD;
  if (evidence.proved)
    evidence.residual = 0;
  else
    PS_TRY(judge(rooter, &constraints));
  return constraints <= ON_BORDER ? report_root(rooter, evidence) : PS_OK;
}
