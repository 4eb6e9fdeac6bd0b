#include "solve/complete/real/linear.h"

#include <string.h>

#include "base/memory.h"

// Inverting a larger matrix at every cell would be hopeless.
enum { MAX_PRECONDITIONED = 1000, MAX_EXACT_NODES = 4000 };

static ps_status find_rows(ps_linear *linear) {
  const ps_problem *problem = linear->worker->problem;
  const ps_tape *tape = problem->tape;
  bool *varies = PS_NEW(bool, (size_t)tape->node_count);
  if (varies == NULL) return PS_NO_MEMORY;
  for (int i = 0; i < tape->unknown_count; i++) {
    varies[i] = ps_is_continuous(problem, i);
    if (varies[i]) linear->unknown[linear->columns++] = i;
  }
  ps_tape_mark_dependents(tape, varies);
  linear->is_rational = true;
  for (int i = 0; i < tape->node_count; i++)
    linear->is_rational &=
        !varies[i] || (tape->nodes[i].op != PS_CALL && tape->nodes[i].op != PS_POWER);
  for (int i = 0; i < tape->constraint_count; i++) {
    linear->is_row[i] = varies[tape->constraints[i].node];
    if (linear->is_row[i] && i < tape->equation_count) linear->equation[linear->rows++] = i;
  }
  free(varies);
  return PS_OK;
}

static bool can_precondition(const ps_linear *linear) {
  return linear->rows >= linear->columns && linear->columns <= MAX_PRECONDITIONED;
}

ps_status ps_linear_init(ps_linear *linear, ps_worker *worker) {
  const ps_tape *tape = worker->problem->tape;
  size_t n = (size_t)tape->unknown_count, m = (size_t)tape->equation_count;
  linear->worker = worker;
  linear->unknown = PS_NEW(int, 2 * n + m);
  linear->is_row = PS_NEW(bool, (size_t)tape->constraint_count);
  if (linear->unknown == NULL || linear->is_row == NULL) return PS_NO_MEMORY;
  linear->pivot_row = linear->unknown + n;
  linear->equation = linear->unknown + 2 * n;
  PS_TRY(find_rows(linear));
  if (linear->columns == 1) PS_TRY(ps_taylor_init(&linear->taylor, tape, linear->unknown[0]));

  size_t k = can_precondition(linear) ? (size_t)linear->columns : 0;
  linear->slopes = PS_NEW(ps_interval, m * n + m + (size_t)tape->node_count + 3 * n + 1 + k * k);
  linear->tableau = PS_NEW(double, m *(k + 1));
  if (linear->slopes == NULL || linear->tableau == NULL) return PS_NO_MEMORY;
  linear->values = linear->slopes + m * n;
  linear->centre = linear->values + m;
  linear->offsets = linear->centre + tape->node_count;
  linear->b = linear->offsets + n;
  linear->partial_sums = linear->b + n;
  linear->a = linear->partial_sums + n + 1;
  return PS_OK;
}

void ps_linear_free(ps_linear *linear) {
  free(linear->unknown);
  free(linear->is_row);
  free(linear->slopes);
  free(linear->tableau);
  ps_taylor_free(&linear->taylor);
}

static bool is_bounded(ps_interval x) { return ps_magnitude(x) <= DBL_MAX; }
static bool is_zero(ps_interval x) { return x.lo == 0 && x.hi == 0; }

// One step of Gauss-Jordan elimination in place: row `pivot` now gives unknown `column`.
static void exchange(double *tableau, int rows, int columns, int pivot, int column) {
  double *source = tableau + (size_t)pivot * columns, inverse = 1 / source[column];
  for (int j = 0; j < columns; j++) source[j] *= -inverse;
  source[column] = inverse;
  for (int i = 0; i < rows; i++) {
    double *target = tableau + (size_t)i * columns, factor = target[column];
    if (i == pivot || factor == 0) continue;
    target[column] = 0;
    for (int j = 0; j < columns; j++) target[j] += factor * source[j];
  }
}

// Inverts the middle of J on its best rows. Y[i][j] is then tableau[pivot_row[i]][j], and it
// multiplies row pivot_row[j].
static ps_status invert(ps_linear *linear, bool *regular) {
  int m = linear->rows, k = linear->columns;
  double *tableau = linear->tableau, *weight = tableau + (size_t)m * k; // 0 once a row is used
  for (int i = 0; i < m; i++) {
    double largest = DBL_MIN;
    for (size_t at = (size_t)i * k; at < (size_t)(i + 1) * k; at++) {
      tableau[at] = ps_middle(linear->slopes[at]);
      largest = ps_max(largest, fabs(tableau[at]));
    }
    weight[i] = 1 / largest;
  }
  *regular = false;
  for (int j = 0; j < k; j++) {
    double best = 0;
    for (int i = 0; i < m; i++) {
      double merit = fabs(tableau[(size_t)i * k + j]) * weight[i];
      if (merit > best) best = merit, linear->pivot_row[j] = i;
    }
    if (best == 0) return PS_OK;
    weight[linear->pivot_row[j]] = 0;
    exchange(tableau, m, k, linear->pivot_row[j], j);
    PS_TRY(ps_worker_spend(linear->worker, 10 + 0.5 * m * k));
  }
  *regular = true;
  return PS_OK;
}

// Row i of Y J and of Y f(c). Each end is summed in plain floating point; the error of k products
// and sums is below (k + 1) units of roundoff times the sum of their sizes.
static bool multiply_row(ps_linear *linear, int i) {
  int k = linear->columns;
  const double *y = linear->tableau + (size_t)linear->pivot_row[i] * k;
  ps_interval *a = linear->a + (size_t)i * k, *size = linear->partial_sums, b = ps_just(0);
  for (int j = 0; j < k; j++) a[j] = size[j] = ps_just(0);
  for (int r = 0; r < k; r++) {
    if (y[r] == 0) continue;
    if (!isfinite(y[r])) return false;
    const ps_interval *slopes = linear->slopes + (size_t)linear->pivot_row[r] * k;
    for (int j = 0; j < k; j++) {
      double first = y[r] * slopes[j].lo, last = y[r] * slopes[j].hi;
      a[j].lo += ps_min(first, last);
      a[j].hi += ps_max(first, last);
      size[j].hi += ps_max(fabs(first), fabs(last));
    }
    b = ps_sum(b, ps_scaled(linear->values[linear->pivot_row[r]], y[r]));
  }
  for (int j = 0; j < k; j++) {
    double error = (k + 2) * DBL_EPSILON * size[j].hi + DBL_MIN;
    if (!(error < 1e250)) return false;
    a[j] = (ps_interval){a[j].lo - error, a[j].hi + error};
  }
  linear->b[i] = b;
  return is_bounded(b);
}

static ps_status precondition(ps_linear *linear) {
  bool regular = can_precondition(linear);
  if (regular) PS_TRY(invert(linear, &regular));
  for (int i = 0; regular && i < linear->columns; i++) {
    regular = multiply_row(linear, i);
    PS_TRY(ps_worker_spend(linear->worker, 1.5 * linear->columns * (linear->columns + 15)));
  }
  linear->preconditioned = regular;
  return PS_OK;
}

// Drops the other rows and columns from the tape's Jacobian.
static bool gather_slopes(ps_linear *linear) {
  size_t n = (size_t)linear->worker->problem->unknown_count;
  ps_interval *kept = linear->slopes;
  for (int i = 0; i < linear->rows; i++) {
    for (int j = 0; j < linear->columns; j++) {
      *kept = linear->slopes[linear->equation[i] * n + linear->unknown[j]];
      if (!is_bounded(*kept++)) return false;
    }
  }
  return true;
}

static ps_status evaluate_centre(ps_linear *linear, const ps_interval *box, bool *defined) {
  ps_worker *worker = linear->worker;
  const ps_tape *tape = worker->problem->tape;
  memcpy(linear->centre, box, (size_t)tape->unknown_count * sizeof *box);
  for (int j = 0; j < linear->columns; j++) {
    int i = linear->unknown[j];
    linear->centre[i] = ps_just(ps_middle(box[i]));
    linear->offsets[j] = ps_difference(box[i], linear->centre[i]);
  }
  PS_TRY(ps_worker_enclose(worker, linear->centre, defined));
  memcpy(linear->centre, worker->enclosure.range, (size_t)tape->node_count * sizeof *box);
  for (int i = 0; *defined && i < linear->rows; i++) {
    linear->values[i] = linear->centre[tape->constraints[linear->equation[i]].node];
    *defined = is_bounded(linear->values[i]);
  }
  return PS_OK;
}

static ps_status narrow_slopes_by_taylor(ps_linear *linear, ps_purpose purpose) {
  const ps_tape *tape = linear->worker->problem->tape;
  ps_taylor_expand(&linear->taylor, linear->centre);
  for (int r = 0; r < linear->rows; r++) {
    int node = tape->constraints[linear->equation[r]].node;
    ps_interval slopes =
        ps_taylor_slopes(&linear->taylor, node, linear->offsets[0], purpose == PS_TO_PROVE);
    linear->slopes[r] = ps_meet(linear->slopes[r], slopes);
  }
  return ps_worker_spend(linear->worker, 30.0 * linear->taylor.start[tape->node_count]);
}

// Is it rounding in f(c) that keeps a well-behaved Newton step from reaching full precision?
static bool is_held_back_by_noise(const ps_linear *linear) {
  bool noisy = false;
  for (int j = 0; j < linear->columns; j++) {
    if (ps_width(linear->a[(size_t)j * linear->columns + j]) > 1) return false;
    double noise = ps_width(linear->b[j]), size = ps_magnitude(linear->centre[linear->unknown[j]]);
    noisy |= noise > 0.1 * ps_width(linear->offsets[j]) && noise > 0x1p-45 * size &&
             size > 4 * noise; // 0 is precise enough
  }
  return noisy;
}

// Takes f(c) from exact arithmetic, which gives an ill-conditioned root all its digits.
static ps_status sharpen(ps_linear *linear) {
  ps_worker *worker = linear->worker;
  const ps_tape *tape = worker->problem->tape;
  for (int j = 0; j < linear->columns; j++)
    worker->point[linear->unknown[j]].real = linear->centre[linear->unknown[j]].lo;
  PS_TRY(ps_worker_evaluates(worker, 200 * worker->evaluation_cost));
  PS_TRY(ps_exact_evaluate_fully(worker->exact, worker->point));
  for (int r = 0; r < linear->rows; r++) {
    ps_number value = ps_exact_node(worker->exact, tape->constraints[linear->equation[r]].node);
    if (value.kind != PS_UNDEFINED)
      linear->values[r] = ps_meet(linear->values[r], ps_number_range(value));
  }
  return precondition(linear);
}

ps_status ps_linearize(ps_linear *linear, const ps_interval *box, ps_purpose purpose) {
  ps_worker *worker = linear->worker;
  bool defined;
  linear->bounded = linear->preconditioned = false;
  PS_TRY(evaluate_centre(linear, box, &defined));
  if (defined) PS_TRY(ps_worker_enclose(worker, box, &defined));
  linear->trouble = worker->enclosure.trouble;
  if (!defined || linear->trouble != PS_SMOOTH) return PS_OK;
  ps_enclosure_jacobian(&worker->enclosure, purpose == PS_TO_NARROW ? linear->centre : NULL,
                        linear->slopes);
  PS_TRY(
      ps_worker_spend(worker, 2 * worker->evaluation_cost + 10.0 * linear->rows * linear->columns));
  linear->bounded = gather_slopes(linear);
  if (!linear->bounded) return PS_OK;
  if (linear->taylor.coefficients != NULL) PS_TRY(narrow_slopes_by_taylor(linear, purpose));
  PS_TRY(precondition(linear));
  bool can_sharpen = linear->is_rational && worker->problem->tape->node_count <= MAX_EXACT_NODES;
  return can_sharpen && linear->preconditioned && is_held_back_by_noise(linear) ? sharpen(linear)
                                                                                : PS_OK;
}

// value + slopes . offsets = 0, solved for each offset in turn.
static bool narrow_by_row(ps_linear *linear, const ps_interval *slopes, ps_interval value) {
  ps_interval *offsets = linear->offsets, *after = linear->partial_sums;
  after[linear->columns] = ps_just(0);
  for (int j = linear->columns - 1; j >= 0; j--)
    after[j] =
        is_zero(slopes[j]) ? after[j + 1] : ps_sum(after[j + 1], ps_product(slopes[j], offsets[j]));
  if (!ps_holds(ps_sum(value, after[0]), 0)) return false;
  for (int j = 0; j < linear->columns; j++) {
    if (is_zero(slopes[j])) continue;
    ps_interval needed = ps_negated(ps_sum(value, after[j + 1]));
    offsets[j] = ps_factor_preimage(offsets[j], slopes[j], needed);
    if (ps_is_empty(offsets[j])) return false;
    value = ps_sum(value, ps_product(slopes[j], offsets[j]));
  }
  return true;
}

bool ps_linear_narrow(ps_linear *linear, ps_interval *box) {
  size_t k = (size_t)linear->columns;
  linear->worker->work += 20.0 * (linear->rows + linear->columns) * linear->columns;
  for (int i = 0; linear->bounded && i < linear->rows; i++)
    if (!narrow_by_row(linear, linear->slopes + i * k, linear->values[i])) return false;
  for (size_t i = 0; linear->preconditioned && i < k; i++)
    if (!narrow_by_row(linear, linear->a + i * k, linear->b[i])) return false;
  for (size_t j = 0; linear->bounded && j < k; j++) {
    int i = linear->unknown[j];
    box[i] = ps_meet(box[i], ps_sum(linear->centre[i], linear->offsets[j]));
    if (ps_is_empty(box[i])) return false;
  }
  return true;
}

ps_interval ps_krawczyk(const ps_linear *linear, int column, double *noise) {
  const ps_interval *a = linear->a + (size_t)column * linear->columns;
  ps_interval step = ps_negated(linear->b[column]);
  *noise = ps_width(step);
  for (int j = 0; j < linear->columns; j++)
    step = ps_sum(step, ps_product(ps_difference(ps_just(j == column), a[j]), linear->offsets[j]));
  return ps_sum(linear->centre[linear->unknown[column]], step);
}
