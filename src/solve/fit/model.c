#include "solve/fit/model.h"

#include "base/memory.h"
#include "linalg/rotations.h"

// Rotations lose a few digits of a derivative, and the best differences a third of them.
static const double TRACED_ACCURACY = 1e-14, DIFFERENCE_ACCURACY = 1e-11;

// Up to this width, a tape's triangle costs less than a second pass over its residuals.
enum { CHEAP_WIDTH = 16 };

static bool is_called(const ps_model *model) { return model->called.m > 0; }

static int first_place(const ps_model *model, int i) {
  const ps_pattern *pattern = &model->jacobian.pattern;
  int first = model->n - 1;
  for (int e = pattern->start[i]; e < pattern->start[i + 1]; e++)
    if (model->place[pattern->column[e]] < first) first = model->place[pattern->column[e]];
  return first;
}

// A row that came after those to its right would be rotated through all the rest of the band.
static ps_status sort_rows(ps_model *model) {
  int rows = model->jacobian.pattern.row_count, *next = PS_NEW(int, model->n + 1);
  free(model->row_order);
  model->row_order = next != NULL ? PS_NEW(int, rows) : NULL;
  if (model->row_order != NULL) {
    for (int i = 0; i < rows; i++) next[first_place(model, i) + 1]++;
    for (int j = 0; j < model->n; j++) next[j + 1] += next[j];
    for (int i = 0; i < rows; i++) model->row_order[next[first_place(model, i)]++] = i;
  }
  free(next);
  return model->row_order != NULL ? PS_OK : PS_NO_MEMORY;
}

static ps_status lay_out(ps_model *model, bool may_reorder) {
  ps_jacobian *jacobian = &model->jacobian;
  const ps_pattern *called = &model->called.pattern;
  jacobian->pattern.row_count = model->traced_rows;
  for (int i = 0; i < called->row_count; i++)
    PS_TRY(ps_pattern_add_row(&jacobian->pattern, called->column + called->start[i],
                              called->start[i + 1] - called->start[i]));
  size_t entries = ps_pattern_entries(&jacobian->pattern);
  free(jacobian->value);
  jacobian->value = PS_NEW(double, entries + jacobian->pattern.row_count);
  if (jacobian->value == NULL) return PS_NO_MEMORY;
  jacobian->right = jacobian->value + entries;
  if (may_reorder) PS_TRY(ps_pattern_narrow(&jacobian->pattern, model->place));
  model->width = ps_pattern_width(&jacobian->pattern, model->place);
  return sort_rows(model);
}

ps_status ps_model_init(ps_model *model, const ps_problem *problem, const ps_data_tape *data,
                        ps_cursor *cursor, ps_budget budget, const double *x) {
  int n = problem->unknown_count;
  *model = (ps_model){problem->equation_count, n, .budget = budget, .accuracy = TRACED_ACCURACY,
                      .jacobian.pattern.column_count = n};
  model->place = PS_NEW(int, n);
  model->lo = PS_NEW(double, 4 * (size_t)n);
  model->steps = PS_NEW(ps_stencil, n);
  if (!model->place || !model->lo || !model->steps) return PS_NO_MEMORY;
  model->hi = model->lo + n;
  model->last_x = model->hi + n;
  model->row = model->last_x + n;
  PS_TRY(ps_traced_init(&model->traced,
                        data != NULL ? *data : (ps_data_tape){.tape = problem->tape}, cursor,
                        (ps_runtime){problem->avx2, budget.watch}, &model->jacobian.pattern));
  model->traced_rows = model->jacobian.pattern.row_count;
  if (data == NULL && problem->callback != NULL) {
    bool grew;
    PS_TRY(ps_called_init(&model->called, problem, &model->budget));
    PS_TRY(ps_called_survey(&model->called, x, &grew));
    if (problem->callback->jacobian == NULL) model->accuracy = DIFFERENCE_ACCURACY;
  }
  PS_TRY(lay_out(model, true));
  for (int j = 0; j < n; j++) {
    model->lo[model->place[j]] = problem->ranges[j].lo;
    model->hi[model->place[j]] = problem->ranges[j].hi;
  }
  return PS_OK;
}

void ps_model_free(ps_model *model) {
  ps_traced_free(&model->traced);
  ps_called_free(&model->called);
  ps_pattern_free(&model->jacobian.pattern);
  free(model->jacobian.value);
  free(model->place);
  free(model->lo);
  free(model->steps);
  free(model->row_order);
}

ps_status ps_iterate_init(ps_iterate *iterate, int n) {
  *iterate = (ps_iterate){.x = PS_NEW(double, 3 * (size_t)n), .norm = INFINITY};
  if (iterate->x == NULL) return PS_NO_MEMORY;
  iterate->length = iterate->x + n;
  iterate->gradient = iterate->length + n;
  return PS_OK;
}

void ps_iterate_free(ps_iterate *iterate) {
  free(iterate->x);
  ps_triangle_free(&iterate->r);
}

// Returns whether last_x was x already.
static bool go_to(ps_model *model, const double *x) {
  bool same = true;
  for (int j = 0; j < model->n; j++) {
    same &= model->last_x[j] == x[model->place[j]];
    model->last_x[j] = x[model->place[j]];
  }
  return same;
}

static void aim_callback(ps_model *model) {
  for (int j = 0; j < model->n; j++) model->called.point[j].real = model->last_x[j];
}

static ps_status evaluate(ps_model *model, ps_iterate *iterate, ps_jacobian *jacobian) {
  double norms[2] = {0, 0};
  go_to(model, iterate->x);
  iterate->is_linearized = false;
  if (is_called(model)) aim_callback(model);
  PS_TRY(is_called(model) ? ps_called_evaluate(&model->called, model->called.f)
                          : ps_budget_spend(&model->budget));
  PS_TRY(ps_traced_evaluate(&model->traced, model->last_x, NULL, jacobian, &norms[0]));
  norms[1] = ps_norm(model->called.f, model->called.m);
  iterate->norm = is_called(model) ? ps_norm(norms, 2) : norms[0];
  if (isnan(iterate->norm)) iterate->norm = INFINITY;
  return PS_OK;
}

// A column that the earlier ones explain to within its errors would send steps off at random.
static void drop_dependent_columns(ps_model *model, ps_iterate *iterate) {
  const ps_triangle *r = &iterate->r;
  for (int i = 0; i < model->n; i++) {
    double *row = ps_triangle_row(r, i), right = r->right[i];
    if (row[i] == 0 || fabs(row[i]) > model->accuracy * iterate->length[i]) continue;
    int end = r->extent[i];
    memcpy(model->row + i + 1, row + i + 1, (end - i - 1) * sizeof *row);
    memset(row + i, 0, (end - i) * sizeof *row);
    r->right[i] = 0;
    ps_triangle_add(r, model->row, i + 1, end, right);
  }
}

static void summarize(ps_model *model, ps_iterate *iterate) {
  const ps_triangle *r = &iterate->r;
  int n = model->n;
  memcpy(iterate->gradient, r->right, n * sizeof *r->right);
  for (int j = 0; j < n; j++) iterate->gradient[j] /= iterate->norm > 0 ? iterate->norm : 1;
  ps_triangle_multiply_transposed(r, iterate->gradient);
  ps_triangle_column_lengths(r, iterate->length, model->row);
  for (int j = 0; j < n; j++) model->row[j] = DBL_EPSILON * iterate->x[j] * iterate->length[j];
  iterate->noise = DBL_EPSILON * iterate->norm + ps_norm(model->row, n);
  memset(model->row, 0, n * sizeof *model->row);
}

static ps_status factor(ps_model *model, ps_iterate *iterate) {
  const ps_jacobian *jacobian = &model->jacobian;
  const ps_pattern *pattern = &jacobian->pattern;
  PS_TRY(ps_triangle_reserve(&iterate->r, model->n, model->width));
  ps_triangle_reset(&iterate->r, 0);
  for (int k = 0; k < pattern->row_count; k++) {
    int i = model->row_order[k], first = model->n, end = 0;
    for (int e = pattern->start[i]; e < pattern->start[i + 1]; e++) {
      int at = model->place[pattern->column[e]];
      model->row[at] = isfinite(jacobian->value[e]) ? jacobian->value[e] : 0;
      if (at < first) first = at;
      if (at >= end) end = at + 1;
    }
    ps_triangle_add(&iterate->r, model->row, first, end, jacobian->right[i]);
    PS_TRY(ps_poll(model->budget.watch));
  }
  summarize(model, iterate);
  if (!isfinite(iterate->noise + ps_norm(iterate->gradient, model->n))) {
    ps_triangle_reset(&iterate->r, 0); // slopes that overflow tell nothing
    summarize(model, iterate);
  }
  drop_dependent_columns(model, iterate);
  model->noise = iterate->noise;
  iterate->is_linearized = true;
  return PS_OK;
}

ps_status ps_model_measure(ps_model *model, ps_iterate *iterate) {
  return evaluate(model, iterate, NULL);
}

ps_status ps_model_visit(ps_model *model, ps_iterate *iterate) {
  if (is_called(model) || model->width > CHEAP_WIDTH) return evaluate(model, iterate, NULL);
  PS_TRY(evaluate(model, iterate, &model->jacobian));
  return isfinite(iterate->norm) ? factor(model, iterate) : PS_OK;
}

ps_status ps_model_review(ps_model *model, const double *x, bool *has_changed) {
  *has_changed = false;
  if (!is_called(model)) return PS_OK;
  for (int j = 0; j < model->n; j++) model->row[j] = x[model->place[j]];
  ps_status status = ps_called_survey(&model->called, model->row, has_changed);
  memset(model->row, 0, model->n * sizeof *model->row);
  return status == PS_OK && *has_changed ? lay_out(model, false) : status;
}

static ps_status differentiate_callback(ps_model *model, const double *x) {
  ps_called *called = &model->called;
  const ps_callback *callback = called->problem->callback;
  bool has_changed, is_known = go_to(model, x);
  // A pattern that has gone out of date would make the descent crawl, so it is reviewed now and
  // then.
  int64_t count = ++model->jacobian_count;
  if (count >= 8 && (count & (count - 1)) == 0) PS_TRY(ps_model_review(model, x, &has_changed));
  aim_callback(model);
  if (!is_known) PS_TRY(ps_called_evaluate(called, called->f));
  memcpy(model->jacobian.right + model->traced_rows, called->f, called->m * sizeof *called->f);
  double *values = model->jacobian.value + model->jacobian.pattern.start[model->traced_rows];
  if (callback->jacobian != NULL) {
    PS_TRY(callback->jacobian(callback->context, called->point, values));
    bool is_finite = true;
    for (int e = 0; e < called->m * called->n; e++) is_finite &= isfinite(values[e]) != 0;
    if (is_finite) return PS_OK;
  }
  return ps_differentiate(called, model->steps, model->last_x, model->noise, values);
}

ps_status ps_model_linearize(ps_model *model, ps_iterate *iterate) {
  if (iterate->is_linearized) return PS_OK;
  double norm;
  if (is_called(model)) PS_TRY(differentiate_callback(model, iterate->x));
  go_to(model, iterate->x);
  PS_TRY(ps_traced_evaluate(&model->traced, model->last_x, NULL, &model->jacobian, &norm));
  return factor(model, iterate);
}
