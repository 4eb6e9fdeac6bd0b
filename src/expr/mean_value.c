#include "expr/mean_value.h"

#include <string.h>

#include "base/memory.h"

enum {
  MAX_PRECONDITIONED = 1000, // inverting a larger matrix at every cell would be hopeless
  LEAST_SPARSE = 24,         // below this many columns the dense inverse is as quick, and safer
  MAX_EXACT_NODES = 4000,    // ball arithmetic on a longer tape takes milliseconds
};
#define TIGHT 0x1p-36 // of the point: more noise than this may come from the elimination itself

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
    form->every_column[i] = i;
    if (varies[i])
      form->unknown[form->columns++] = i;
    else
      form->fixed[i - form->columns] = i;
  }
  form->fixed[tape->unknown_count - form->columns] = -1;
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

// Lists the columns that each row holds.
static ps_status find_pattern(ps_mean_value *form, int *seen) {
  const ps_tape *tape = form->enclosure->tape;
  ps_interval_matrix *matrix = &form->slopes;
  int *column_of = seen + tape->node_count, count = 0;
  size_t capacity = 0;
  for (int j = 0; j < form->columns; j++) column_of[form->unknown[j]] = j;
  for (int r = 0; r < form->rows; r++) {
    PS_TRY(PS_RESERVE(matrix->column, capacity, (size_t)count + (size_t)form->columns));
    int root = tape->constraints[form->equation[r]].node;
    seen[root] = r + 1;
    if (root < tape->unknown_count) matrix->column[count++] = column_of[root];
    for (const int *i = ps_tape_sweep(tape, form->equation[r]); *i >= 0; i++) {
      int operands[PS_MAX_OPERANDS],
          left = seen[*i] == r + 1 ? ps_operands(tape->nodes[*i], operands) : 0;
      while (left-- > 0) {
        int a = operands[left];
        if (a < tape->unknown_count && form->varies[a] && seen[a] != r + 1)
          matrix->column[count++] = column_of[a];
        seen[a] = r + 1;
      }
    }
    matrix->start[r + 1] = count;
  }
  matrix->rows = form->rows, matrix->columns = form->columns;
  matrix->entry = PS_NEW(ps_interval, (size_t)count);
  return matrix->entry == NULL ? PS_NO_MEMORY : PS_OK;
}

ps_status ps_mean_value_init(ps_mean_value *form, ps_enclosure *enclosure, const bool *is_free,
                             ps_meter meter) {
  const ps_tape *tape = enclosure->tape;
  size_t n = (size_t)tape->unknown_count, m = (size_t)tape->equation_count;
  *form = (ps_mean_value){.enclosure = enclosure, .meter = meter};
  form->unknown = PS_NEW(int, 4 * n + 2 * m + 2);
  form->is_row = PS_NEW(bool, (size_t)tape->constraint_count + 2 * (size_t)tape->node_count);
  if (form->unknown == NULL || form->is_row == NULL) return PS_NO_MEMORY;
  form->pivot_row = form->unknown + n;
  form->every_column = form->unknown + 2 * n;
  form->fixed = form->unknown + 3 * n;
  form->equation = form->fixed + n + 1;
  form->slopes.start = form->equation + m;
  form->varies = form->is_row + tape->constraint_count;
  form->is_read = form->varies + tape->node_count;
  find_rows(form, is_free);
  if (form->columns == 1) PS_TRY(ps_taylor_init(&form->taylor, tape, form->unknown[0]));

  form->values = PS_NEW(ps_interval, 2 * m + (size_t)tape->node_count + 4 * n + 1);
  if (form->values == NULL) return PS_NO_MEMORY;
  form->centre = form->values + m;
  form->offsets = form->centre + tape->node_count;
  form->b = form->offsets + n;
  form->noise = form->b + n;
  form->scratch = form->noise + n;
  int *seen = PS_NEW(int, (size_t)tape->node_count + n);
  ps_status status = seen == NULL ? PS_NO_MEMORY : find_pattern(form, seen);
  free(seen);
  return status;
}

void ps_mean_value_free(ps_mean_value *form) {
  ps_precise_free(form->precise);
  free(form->unknown);
  free(form->is_row);
  free(form->values);
  free(form->slopes.column);
  free(form->slopes.entry);
  ps_elimination_free(&form->elimination);
  ps_preconditioner_free(&form->y);
  ps_taylor_free(&form->taylor);
}

static bool is_bounded(ps_interval x) { return ps_magnitude(x) <= DBL_MAX; }

// Sets b, and `noise`. False if they are unbounded.
static bool solve(ps_mean_value *form) {
  if (form->is_sparse) {
    for (int r = 0; r < form->rows; r++)
      form->scratch[r] = ps_difference(form->values[r], ps_just(ps_middle(form->values[r])));
    ps_elimination_solve(&form->elimination, &form->slopes, form->pivot_row, form->scratch,
                         form->noise);
    ps_elimination_solve(&form->elimination, &form->slopes, form->pivot_row, form->values, form->b);
  }
  for (int j = 0; j < form->columns; j++) {
    if (!form->is_sparse)
      form->noise[j] = form->b[j] =
          ps_preconditioned(&form->y, form->columns, form->pivot_row, j, form->values);
    if (!is_bounded(form->b[j])) return false;
  }
  return true;
}

// Does the elimination halve the box, or reach the noise, so that a dense inverse would add little?
static bool has_sufficed(const ps_mean_value *form) {
  double size = 0, step = 0, width = 0, noise = 0;
  for (int j = 0; j < form->columns; j++) {
    size = ps_max(size, ps_magnitude(form->centre[form->unknown[j]]));
    step += ps_width(form->b[j]), width += ps_width(form->offsets[j]),
        noise += ps_width(form->noise[j]);
  }
  return step <= 0.5 * width || (step <= 4 * noise && noise <= TIGHT * size * form->columns);
}

static ps_status invert(ps_mean_value *form) {
  double k = form->columns, entries = form->slopes.start[form->rows];
  bool regular = false, may_be_dense = form->columns <= MAX_PRECONDITIONED;
  if (form->rows < form->columns) return PS_OK;
  form->is_sparse = form->columns >= LEAST_SPARSE && 5 * entries <= k * k;
  if (form->is_sparse) {
    PS_TRY(ps_eliminate(&form->elimination, &form->slopes, form->meter, form->pivot_row, &regular));
    form->preconditioned = regular && solve(form);
    PS_TRY(spend(form, 30 * entries));
    if (form->preconditioned && has_sufficed(form)) return PS_OK;
  }
  if (!may_be_dense) return PS_OK;
  form->is_sparse = form->preconditioned = false;
  PS_TRY(
      ps_precondition(&form->y, &form->slopes, form->avx2, form->meter, form->pivot_row, &regular));
  form->preconditioned = regular && solve(form);
  return spend(form, 25 * k * k); // with the use that will be made of it
}

static bool gather_slopes(ps_mean_value *form) {
  ps_interval *adjoint = form->enclosure->adjoint;
  bool bounded = true;
  for (int r = 0; bounded && r < form->rows; r++) {
    ps_enclosure_gradient(form->enclosure, form->equation[r]);
    for (int at = form->slopes.start[r]; at < form->slopes.start[r + 1]; at++) {
      ps_interval *slope = &adjoint[form->unknown[form->slopes.column[at]]];
      bounded &= is_bounded(*slope);
      form->slopes.entry[at] = *slope, *slope = ps_just(0);
    }
    for (const int *i = form->fixed; *i >= 0; i++) adjoint[*i] = ps_just(0);
  }
  return bounded;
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
    form->slopes.entry[r] = ps_meet(form->slopes.entry[r], slopes);
  }
  return spend(form, 30.0 * form->taylor.start[tape->node_count]);
}

// Is it rounding in f(c) that keeps a well-behaved Newton step from reaching full precision?
static bool is_held_back_by_noise(const ps_mean_value *form) {
  bool noisy = false;
  for (int j = 0; j < form->columns; j++) {
    if (ps_mean_value_spread(form, j) > 1) return false;
    double noise = ps_width(form->noise[j]), size = ps_magnitude(form->centre[form->unknown[j]]);
    // A tenth of the box, and more than 128 units in the last place; but 0 is precise enough.
    noisy |= noise > 0.1 * ps_width(form->offsets[j]) && noise > 0x1p-45 * size && size > 4 * noise;
  }
  return noisy;
}

ps_status ps_mean_value_precise(ps_mean_value *form) {
  const ps_enclosure *enclosure = form->enclosure;
  if (form->precise == NULL)
    form->precise = ps_precise_new(enclosure->tape, enclosure->whole, form->varies,
                                   enclosure->cursor, form->meter);
  return form->precise != NULL ? PS_OK : PS_NO_MEMORY;
}

ps_status ps_mean_value_sharpen(ps_mean_value *form, const ps_interval *box, ps_coordinate *point) {
  PS_TRY(ps_mean_value_precise(form));
  for (int j = 0; j < form->columns; j++)
    point[form->unknown[j]].real = form->centre[form->unknown[j]].lo;
  PS_TRY(ps_precise_expand(form->precise, point, box));
  bool had_bounds = form->bounded, bounded = true;
  form->bounded = form->preconditioned = false;
  for (int r = 0; bounded && r < form->rows; r++) {
    ps_interval value, *row = form->scratch;
    PS_TRY(ps_precise_row(form->precise, form->equation[r], &value, row));
    bool comparable = had_bounds && ps_precise_scale(form->precise, form->equation[r]) == 0;
    form->values[r] = comparable ? ps_meet(form->values[r], value) : value;
    bounded = is_bounded(form->values[r]);
    for (int at = form->slopes.start[r]; at < form->slopes.start[r + 1]; at++) {
      ps_interval *entry = &form->slopes.entry[at],
                  slopes = row[form->unknown[form->slopes.column[at]]];
      *entry = comparable ? ps_meet(*entry, slopes) : slopes;
      bounded &= is_bounded(*entry);
    }
  }
  form->bounded = bounded;
  return bounded ? invert(form) : PS_OK;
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
  PS_TRY(evaluate_centre(form, box, &defined));
  if (defined) PS_TRY(enclose(form, box, &defined));
  form->trouble = defined ? trouble_for(form, purpose) : form->enclosure->trouble;
  if (!defined || form->trouble != PS_SMOOTH) return PS_OK;
  ps_enclosure_slopes(form->enclosure, purpose == PS_TO_NARROW ? form->centre : NULL);
  PS_TRY(spend(form, 2 * form->enclosure->cost + 25.0 * form->slopes.start[form->rows]));
  form->bounded = gather_slopes(form);
  if (!form->bounded) return PS_OK;
  if (form->taylor.coefficients != NULL) PS_TRY(narrow_slopes_by_taylor(form, purpose));
  PS_TRY(invert(form));
  // With more columns the gate sharpens, once for a root and not for every cell.
  bool can_sharpen = form->columns == 1 && form->is_rational &&
                     form->enclosure->tape->node_count <= MAX_EXACT_NODES;
  return can_sharpen && form->preconditioned && is_held_back_by_noise(form)
             ? ps_mean_value_sharpen(form, box, point)
             : PS_OK;
}
