#include "expr/mean_value.h"

#include <string.h>

#include "base/memory.h"

enum {
  MAX_PRECONDITIONED = 1000, // inverting a larger matrix at every cell would be hopeless
  MAX_EXACT_NODES = 4000,    // exact arithmetic on a longer tape takes tens of milliseconds
};

static ps_status spend(const ps_mean_value *form, double nanoseconds) {
  return form->meter.spend(form->meter.context, nanoseconds, false);
}

static ps_status enclose(ps_mean_value *form, const ps_interval *box, bool *defined) {
  PS_TRY(form->meter.spend(form->meter.context, form->enclosure->cost, true));
  *defined = ps_enclose(form->enclosure, box);
  return form->enclosure->cursor->status;
}

static void find_rows(ps_mean_value *form, const bool *is_free) {
  const ps_tape *tape = form->enclosure->tape;
  bool *varies = form->varies;
  for (int i = 0; i < tape->unknown_count; i++) {
    varies[i] = is_free[i];
    if (varies[i]) form->unknown[form->columns++] = i;
  }
  ps_tape_mark_dependents(tape, varies);
  form->is_rational = true;
  for (int i = 0; i < tape->node_count; i++)
    form->is_rational &=
        !varies[i] || (tape->nodes[i].op != PS_CALL && tape->nodes[i].op != PS_POWER);
  for (int i = 0; i < tape->constraint_count; i++) {
    form->is_row[i] = varies[tape->constraints[i].node];
    if (form->is_row[i] && i < tape->equation_count) form->equation[form->rows++] = i;
  }
  for (int r = 0; r < form->rows; r++)
    form->is_read[tape->constraints[form->equation[r]].node] = true;
  for (int i = tape->node_count - 1; i >= 0; i--) {
    int operands[PS_MAX_OPERANDS],
        count = form->is_read[i] ? ps_operands(tape->nodes[i], operands) : 0;
    while (count > 0) form->is_read[operands[--count]] = true;
  }
}

static bool can_precondition(const ps_mean_value *form) {
  return form->rows >= form->columns && form->columns <= MAX_PRECONDITIONED;
}

ps_status ps_mean_value_init(ps_mean_value *form, ps_enclosure *enclosure, ps_exact *exact,
                             const bool *is_free, ps_meter meter) {
  const ps_tape *tape = enclosure->tape;
  size_t n = (size_t)tape->unknown_count, m = (size_t)tape->equation_count;
  *form = (ps_mean_value){.enclosure = enclosure, .exact = exact, .meter = meter};
  form->unknown = PS_NEW(int, 2 * n + m);
  form->is_row = PS_NEW(bool, (size_t)tape->constraint_count + 2 * (size_t)tape->node_count);
  if (form->unknown == NULL || form->is_row == NULL) return PS_NO_MEMORY;
  form->pivot_row = form->unknown + n;
  form->equation = form->unknown + 2 * n;
  form->varies = form->is_row + tape->constraint_count;
  form->is_read = form->varies + tape->node_count;
  find_rows(form, is_free);
  if (form->columns == 1) PS_TRY(ps_taylor_init(&form->taylor, tape, form->unknown[0]));

  size_t k = can_precondition(form) ? (size_t)form->columns : 0;
  form->slopes = PS_NEW(ps_interval, m * n + m + (size_t)tape->node_count + 3 * n + 1 + k * k);
  form->tableau = PS_NEW(double, m *(k + 1));
  if (form->slopes == NULL || form->tableau == NULL) return PS_NO_MEMORY;
  form->values = form->slopes + m * n;
  form->centre = form->values + m;
  form->offsets = form->centre + tape->node_count;
  form->b = form->offsets + n;
  form->partial_sums = form->b + n;
  form->a = form->partial_sums + n + 1;
  return PS_OK;
}

void ps_mean_value_free(ps_mean_value *form) {
  free(form->unknown);
  free(form->is_row);
  free(form->slopes);
  free(form->tableau);
  ps_taylor_free(&form->taylor);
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
static ps_status invert(ps_mean_value *form, bool *regular) {
  int m = form->rows, k = form->columns;
  double *tableau = form->tableau, *weight = tableau + (size_t)m * k; // 0 once a row is used
  for (int i = 0; i < m; i++) {
    double largest = DBL_MIN;
    for (size_t at = (size_t)i * k; at < (size_t)(i + 1) * k; at++) {
      tableau[at] = ps_middle(form->slopes[at]);
      largest = ps_max(largest, fabs(tableau[at]));
    }
    weight[i] = 1 / largest;
  }
  *regular = false;
  for (int j = 0; j < k; j++) {
    double best = 0;
    for (int i = 0; i < m; i++) {
      double merit = fabs(tableau[(size_t)i * k + j]) * weight[i];
      if (merit > best) best = merit, form->pivot_row[j] = i;
    }
    if (best == 0) return PS_OK;
    weight[form->pivot_row[j]] = 0;
    exchange(tableau, m, k, form->pivot_row[j], j);
    PS_TRY(spend(form, 10 + 0.5 * m * k));
  }
  *regular = true;
  return PS_OK;
}

// Row i of Y J and of Y f(c). Each end is summed in plain floating point; the error of k products
// and sums is below (k + 1) units of roundoff times the sum of their sizes.
static bool multiply_row(ps_mean_value *form, int i) {
  int k = form->columns;
  const double *y = form->tableau + (size_t)form->pivot_row[i] * k;
  ps_interval *a = form->a + (size_t)i * k, *size = form->partial_sums, b = ps_just(0);
  for (int j = 0; j < k; j++) a[j] = size[j] = ps_just(0);
  for (int r = 0; r < k; r++) {
    if (y[r] == 0) continue;
    if (!isfinite(y[r])) return false;
    const ps_interval *slopes = form->slopes + (size_t)form->pivot_row[r] * k;
    for (int j = 0; j < k; j++) {
      double first = y[r] * slopes[j].lo, last = y[r] * slopes[j].hi;
      a[j].lo += ps_min(first, last);
      a[j].hi += ps_max(first, last);
      size[j].hi += ps_max(fabs(first), fabs(last));
    }
    b = ps_sum(b, ps_scaled(form->values[form->pivot_row[r]], y[r]));
  }
  for (int j = 0; j < k; j++) {
    double error = (k + 2) * DBL_EPSILON * size[j].hi + DBL_MIN;
    if (!(error < 1e250)) return false;
    a[j] = (ps_interval){a[j].lo - error, a[j].hi + error};
  }
  form->b[i] = b;
  return is_bounded(b);
}

static ps_status precondition(ps_mean_value *form) {
  bool regular = can_precondition(form);
  if (regular) PS_TRY(invert(form, &regular));
  for (int i = 0; regular && i < form->columns; i++) {
    regular = multiply_row(form, i);
    PS_TRY(spend(form, 1.5 * form->columns * (form->columns + 15)));
  }
  form->preconditioned = regular;
  return PS_OK;
}

// Drops the other rows and columns from the tape's Jacobian.
static bool gather_slopes(ps_mean_value *form) {
  size_t n = (size_t)form->enclosure->tape->unknown_count;
  ps_interval *kept = form->slopes;
  for (int i = 0; i < form->rows; i++) {
    for (int j = 0; j < form->columns; j++) {
      *kept = form->slopes[form->equation[i] * n + form->unknown[j]];
      if (!is_bounded(*kept++)) return false;
    }
  }
  return true;
}

static ps_status evaluate_centre(ps_mean_value *form, const ps_interval *box, bool *defined) {
  const ps_tape *tape = form->enclosure->tape;
  memcpy(form->centre, box, (size_t)tape->unknown_count * sizeof *box);
  for (int j = 0; j < form->columns; j++) {
    int i = form->unknown[j];
    form->centre[i] = ps_just(ps_middle(box[i]));
    form->offsets[j] = ps_difference(box[i], form->centre[i]);
  }
  PS_TRY(enclose(form, form->centre, defined));
  memcpy(form->centre, form->enclosure->range, (size_t)tape->node_count * sizeof *box);
  for (int i = 0; *defined && i < form->rows; i++) {
    form->values[i] = form->centre[tape->constraints[form->equation[i]].node];
    *defined = is_bounded(form->values[i]);
  }
  return PS_OK;
}

static ps_status narrow_slopes_by_taylor(ps_mean_value *form, ps_purpose purpose) {
  const ps_tape *tape = form->enclosure->tape;
  ps_taylor_expand(&form->taylor, form->centre);
  for (int r = 0; r < form->rows; r++) {
    int node = tape->constraints[form->equation[r]].node;
    ps_interval slopes =
        ps_taylor_slopes(&form->taylor, node, form->offsets[0], purpose == PS_TO_PROVE);
    form->slopes[r] = ps_meet(form->slopes[r], slopes);
  }
  return spend(form, 30.0 * form->taylor.start[tape->node_count]);
}

// Is it rounding in f(c) that keeps a well-behaved Newton step from reaching full precision?
static bool is_held_back_by_noise(const ps_mean_value *form) {
  bool noisy = false;
  for (int j = 0; j < form->columns; j++) {
    if (ps_width(form->a[(size_t)j * form->columns + j]) > 1) return false;
    double noise = ps_width(form->b[j]), size = ps_magnitude(form->centre[form->unknown[j]]);
    noisy |= noise > 0.1 * ps_width(form->offsets[j]) && noise > 0x1p-45 * size &&
             size > 4 * noise; // 0 is precise enough
  }
  return noisy;
}

// Takes f(c) from exact arithmetic, which gives an ill-conditioned root all its digits.
static ps_status sharpen(ps_mean_value *form, ps_coordinate *point) {
  const ps_tape *tape = form->enclosure->tape;
  for (int j = 0; j < form->columns; j++)
    point[form->unknown[j]].real = form->centre[form->unknown[j]].lo;
  PS_TRY(form->meter.spend(form->meter.context, 200 * form->enclosure->cost, true));
  PS_TRY(ps_exact_evaluate_fully(form->exact, point));
  for (int r = 0; r < form->rows; r++) {
    ps_number value = ps_exact_node(form->exact, tape->constraints[form->equation[r]].node);
    if (value.kind != PS_UNDEFINED)
      form->values[r] = ps_meet(form->values[r], ps_number_range(value));
  }
  return precondition(form);
}

// The form needs its rows defined and continuous. A root that is to be proved must also lie in the
// domain of the other constraints.
static ps_trouble trouble_for(const ps_mean_value *form, ps_purpose purpose) {
  const ps_enclosure *enclosure = form->enclosure;
  ps_trouble all = PS_SMOOTH;
  for (int i = 0; enclosure->trouble != PS_SMOOTH && i < enclosure->tape->node_count; i++) {
    ps_trouble trouble = enclosure->troubles[i];
    bool matters = form->is_read[i] || (purpose == PS_TO_PROVE && !enclosure->tape->optional[i]);
    if ((form->is_read[i] && form->varies[i]) || (matters && (trouble & PS_DOMAIN_EDGE)))
      ps_note_trouble(&all, trouble);
  }
  return all;
}

ps_status ps_mean_value_expand(ps_mean_value *form, const ps_interval *box, ps_coordinate *point,
                               ps_purpose purpose) {
  bool defined;
  form->bounded = form->preconditioned = false;
  if (purpose == PS_TO_NARROW)
    PS_TRY(spend(form, 20.0 * (form->rows + form->columns) * form->columns));
  PS_TRY(evaluate_centre(form, box, &defined));
  if (defined) PS_TRY(enclose(form, box, &defined));
  form->trouble = defined ? trouble_for(form, purpose) : form->enclosure->trouble;
  if (!defined || form->trouble != PS_SMOOTH) return PS_OK;
  ps_enclosure_jacobian(form->enclosure, purpose == PS_TO_NARROW ? form->centre : NULL,
                        form->slopes);
  PS_TRY(spend(form, 2 * form->enclosure->cost + 10.0 * form->rows * form->columns));
  form->bounded = gather_slopes(form);
  if (!form->bounded) return PS_OK;
  if (form->taylor.coefficients != NULL) PS_TRY(narrow_slopes_by_taylor(form, purpose));
  PS_TRY(precondition(form));
  bool can_sharpen = form->is_rational && form->enclosure->tape->node_count <= MAX_EXACT_NODES;
  return can_sharpen && form->preconditioned && is_held_back_by_noise(form) ? sharpen(form, point)
                                                                            : PS_OK;
}

// value + slopes . offsets = 0, solved for each offset in turn.
static bool narrow_by_row(ps_mean_value *form, const ps_interval *slopes, ps_interval value) {
  ps_interval *offsets = form->offsets, *after = form->partial_sums;
  after[form->columns] = ps_just(0);
  for (int j = form->columns - 1; j >= 0; j--)
    after[j] =
        is_zero(slopes[j]) ? after[j + 1] : ps_sum(after[j + 1], ps_product(slopes[j], offsets[j]));
  if (!ps_holds(ps_sum(value, after[0]), 0)) return false;
  for (int j = 0; j < form->columns; j++) {
    if (is_zero(slopes[j])) continue;
    ps_interval needed = ps_negated(ps_sum(value, after[j + 1]));
    offsets[j] = ps_factor_preimage(offsets[j], slopes[j], needed);
    if (ps_is_empty(offsets[j])) return false;
    value = ps_sum(value, ps_product(slopes[j], offsets[j]));
  }
  return true;
}

bool ps_mean_value_narrow(ps_mean_value *form, ps_interval *box) {
  size_t k = (size_t)form->columns;
  for (int i = 0; form->bounded && i < form->rows; i++)
    if (!narrow_by_row(form, form->slopes + i * k, form->values[i])) return false;
  for (size_t i = 0; form->preconditioned && i < k; i++)
    if (!narrow_by_row(form, form->a + i * k, form->b[i])) return false;
  for (size_t j = 0; form->bounded && j < k; j++) {
    int i = form->unknown[j];
    box[i] = ps_meet(box[i], ps_sum(form->centre[i], form->offsets[j]));
    if (ps_is_empty(box[i])) return false;
  }
  return true;
}

ps_interval ps_mean_value_krawczyk(const ps_mean_value *form, int column, double *noise) {
  const ps_interval *a = form->a + (size_t)column * form->columns;
  ps_interval step = ps_negated(form->b[column]);
  *noise = ps_width(step);
  for (int j = 0; j < form->columns; j++)
    step = ps_sum(step, ps_product(ps_difference(ps_just(j == column), a[j]), form->offsets[j]));
  return ps_sum(form->centre[form->unknown[column]], step);
}
