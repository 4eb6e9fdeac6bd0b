#include "solve/accept/ball_step.h"

#include "base/memory.h"

static const double MAX_PRODUCTS = 2e5; // in one elimination

bool ps_ball_step_is_affordable(const ps_gate *gate) {
  double m = gate->form.rows, k = gate->form.columns;
  return ps_gate_can_be_precise(gate) && m * k * ps_min(m, k) <= MAX_PRODUCTS &&
         k * k <= MAX_PRODUCTS;
}

ps_status ps_ball_step_init(ps_ball_step *s, ps_gate *gate) {
  size_t k = (size_t)gate->form.columns, m = (size_t)gate->form.rows + k;
  *s = (ps_ball_step){gate,
                      .columns = (int)k,
                      .deflated = -1,
                      .a = PS_NEW(ps_ball, m * (k + 2) + k),
                      .slopes = PS_NEW(long double, m *k),
                      .row_at = PS_NEW(int, m + k + 1)};
  if (s->a == NULL || s->slopes == NULL || s->row_at == NULL) return PS_NO_MEMORY;
  s->f = s->a + m * (k + 1), s->step = s->f + m, s->column_at = s->row_at + m;
  return PS_OK;
}

void ps_ball_step_free(ps_ball_step *s) {
  ps_precision_free(&s->p);
  free(s->a);
  free(s->slopes);
  free(s->row_at);
}

static ps_ball *entry(const ps_ball_step *s, int row, int column) {
  return &s->a[(size_t)row * (s->columns + 1) + column];
}

// Copies a row's slopes, from the last evaluation, to every `stride`-th ball.
static ps_status read_slopes(ps_ball_step *s, int row, ps_ball *to, int stride, bool *known) {
  ps_gate *gate = s->gate;
  PS_TRY(ps_precise_slopes(gate->form.precise, gate->form.equation[row], gate->gradient));
  for (int j = 0; j < s->columns; j++) {
    ps_ball slope = gate->gradient[gate->form.unknown[j]];
    *known &= ps_ball_is_known(slope);
    to[(size_t)j * stride] =
        ps_ball_is_known(slope) ? ps_ball_copy(&s->p.arena, slope) : (ps_ball){0};
  }
  return PS_OK;
}

// The added rows, with second derivatives from differences.
static ps_status deflate(ps_ball_step *s, bool *defined) {
  int first = s->gate->form.rows, shift = s->p.bits / 3;
  for (int j = 0; j < s->columns; j++) {
    ps_ball *x = ps_ball_step_coordinate(s, j), home = *x;
    *x = ps_ball_middle(
        ps_ball_sum(&s->p, home, ps_ball_shifted(ps_ball_integer(&s->p, 1), -shift)));
    ps_status status = ps_precise_evaluate(s->gate->form.precise, s->gate->centre, s->p.bits);
    *x = home;
    PS_TRY(status);
    PS_TRY(read_slopes(s, s->deflated, entry(s, first, j), s->columns + 1, defined));
    for (int i = 0; i < s->columns; i++)
      *entry(s, first + i, j) = ps_ball_shifted(
          ps_ball_difference(&s->p, *entry(s, first + i, j), *entry(s, s->deflated, i)), shift);
    *entry(s, first + j, s->columns) = *entry(s, s->deflated, j);
  }
  return PS_OK;
}

static ps_ball value_of(const ps_ball_step *s, int row) {
  const ps_mean_value *form = &s->gate->form;
  return ps_precise_node(form->precise,
                         s->gate->problem->tape->constraints[form->equation[row]].node);
}

static ps_status linearize(ps_ball_step *s, const ps_ball *box, bool *defined) {
  ps_gate *gate = s->gate;
  bool bounded = true; // at a point it need not be, as where a square root ends
  PS_TRY(ps_precise_evaluate(gate->form.precise, gate->centre, s->p.bits));
  for (int r = 0; r < gate->form.rows; r++)
    *entry(s, r, s->columns) = ps_ball_copy(&s->p.arena, value_of(s, r));
  if (box != NULL) PS_TRY(ps_precise_evaluate(gate->form.precise, box, s->p.bits));
  *defined = true;
  for (int r = 0; r < gate->form.rows && *defined; r++) {
    *defined = ps_ball_is_known(value_of(s, r)) && ps_ball_is_known(*entry(s, r, s->columns));
    PS_TRY(read_slopes(s, r, entry(s, r, 0), 1, box != NULL ? defined : &bounded));
  }
  if (*defined && s->deflated >= 0) PS_TRY(deflate(s, defined));
  for (int r = 0; r < s->rows && *defined; r++) {
    s->f[r] = *entry(s, r, s->columns);
    for (int j = 0; j < s->columns; j++)
      s->slopes[(size_t)r * s->columns + j] = ps_ball_above(*entry(s, r, j));
  }
  return PS_OK;
}

static void swap(int *a, int *b) {
  int first = *a;
  *a = *b, *b = first;
}

static bool find_pivot(ps_ball_step *s) {
  long double largest = 0;
  int best_row = 0, best_column = 0;
  for (int c = s->rank; c < s->columns; c++) {
    int j = s->column_at[c];
    double scale = ps_gate_scale(s->gate, s->gate->form.unknown[j],
                                 ps_ball_value(*ps_ball_step_coordinate(s, j)));
    for (int r = s->rank; r < s->rows; r++) {
      long double size = scale * ps_ball_below(*entry(s, s->row_at[r], j));
      if (size > largest) largest = size, best_row = r, best_column = c;
    }
  }
  if (largest == 0) return false;
  swap(&s->row_at[s->rank], &s->row_at[best_row]);
  swap(&s->column_at[s->rank], &s->column_at[best_column]);
  return true;
}

static void subtract_product(ps_ball_step *s, ps_ball *total, ps_ball a, ps_ball b) {
  if (!ps_ball_is_zero(a) && !ps_ball_is_zero(b))
    *total = ps_ball_difference(&s->p, *total, ps_ball_product(&s->p, a, b));
}

static ps_status solve(ps_ball_step *s) {
  int k = s->columns;
  for (int r = 0; r < s->rows; r++) s->row_at[r] = r;
  for (int j = 0; j <= k; j++) s->column_at[j] = j;
  for (s->rank = 0; find_pivot(s); s->rank++) {
    const ps_ball *pivots = entry(s, s->row_at[s->rank], 0);
    for (int r = s->rank + 1; r < s->rows; r++) {
      ps_ball *row = entry(s, s->row_at[r], 0);
      ps_ball factor =
          ps_ball_quotient(&s->p, row[s->column_at[s->rank]], pivots[s->column_at[s->rank]]);
      for (int c = s->rank + 1; c <= k; c++)
        subtract_product(s, &row[s->column_at[c]], factor, pivots[s->column_at[c]]);
    }
    PS_TRY(s->gate->meter.spend(s->gate->meter.context, (100.0 + s->p.bits / 4.0) * s->rows * k,
                                false));
  }
  for (int c = k - 1; c >= 0; c--) {
    ps_ball *step = &s->step[s->column_at[c]];
    *step = (ps_ball){0};
    if (c >= s->rank) continue;
    const ps_ball *row = entry(s, s->row_at[c], 0);
    *step = row[k];
    for (int later = c + 1; later < s->rank; later++)
      subtract_product(s, step, row[s->column_at[later]], s->step[s->column_at[later]]);
    *step = ps_ball_quotient(&s->p, *step, row[s->column_at[c]]);
  }
  return s->p.arena.failed || s->gate->wide.arena.failed ? PS_NO_MEMORY : PS_OK;
}

ps_status ps_ball_step_find(ps_ball_step *s, const ps_ball *box, int bits, bool *defined) {
  ps_arena_empty(&s->p.arena);
  s->p.bits = s->gate->wide.bits = bits;
  s->rows = s->gate->form.rows + (s->deflated >= 0 ? s->columns : 0);
  PS_TRY(linearize(s, box, defined));
  if (s->p.arena.failed) return PS_NO_MEMORY;
  return *defined ? solve(s) : PS_OK;
}

bool ps_ball_step_explains(const ps_ball_step *s, int slack, long double *noise) {
  bool explained = true;
  *noise = 0;
  for (int r = s->rank; r < s->rows; r++) {
    int row = s->row_at[r];
    long double change = 0;
    for (int j = 0; j < s->columns; j++)
      change += s->slopes[(size_t)row * s->columns + j] * ps_ball_above(s->step[j]);
    explained &= ps_ball_below(s->f[row]) <= slack * change;
    if (ps_ball_sign(s->f[row]) == 0) *noise = fmaxl(*noise, s->f[row].radius);
  }
  return explained;
}
