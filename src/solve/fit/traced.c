#include "solve/fit/traced.h"

#include "base/memory.h"
#include "linalg/reflections.h"
#include "linalg/rotations.h"

static size_t rows_of(const ps_traced *traced, int equation) {
  return traced->block.data.rows != NULL ? traced->block.data.rows[equation] : 1;
}

// Those of the equation at hand.
static const int *list_unknowns(const ps_rowwise *block, int *count) {
  const int *end = block->nodes + block->count, *first = end;
  while (first > block->nodes && first[-1] < block->data.tape->unknown_count) first--;
  *count = (int)(end - first);
  return first;
}

ps_status ps_traced_init(ps_traced *traced, ps_data_tape data, ps_cursor *cursor,
                         ps_runtime runtime, ps_pattern *pattern) {
  *traced = (ps_traced){.watch = runtime.watch};
  PS_TRY(ps_rowwise_init(&traced->block, data, cursor, runtime.avx2));
  size_t blocks = 0;
  for (int equation = 0; equation < data.tape->equation_count; equation++) {
    bool uses_data = ps_rowwise_uses_data(&traced->block, equation);
    ps_rowwise_choose(&traced->block, equation);
    int count;
    const int *unknowns = list_unknowns(&traced->block, &count);
    for (int k = 0; k < (uses_data ? count : 1); k++)
      PS_TRY(ps_pattern_add_row(pattern, unknowns + k, count - k));
    blocks += rows_of(traced, equation) / traced->block.size + 1;
  }
  traced->norms = PS_NEW(double, blocks);
  traced->columns = PS_NEW(double *, data.tape->unknown_count + 1);
  return traced->norms && traced->columns ? PS_OK : PS_NO_MEMORY;
}

void ps_traced_free(ps_traced *traced) {
  ps_rowwise_free(&traced->block);
  free(traced->norms);
  free(traced->columns);
}

// Where the next of each result goes.
typedef struct {
  double *f, *norm, *value, *right;
} output;

static void fold_block(ps_traced *traced, double *f, size_t rows, const output *out) {
  ps_rowwise *block = &traced->block;
  size_t padded = (rows + PS_LANES - 1) / PS_LANES * PS_LANES;
  int count;
  const int *unknowns = list_unknowns(block, &count);
  ps_rowwise_differentiate(block, rows);
  for (int k = 0; k <= count; k++) {
    traced->columns[k] = k < count ? ps_rowwise_column(block, unknowns[k]) : f;
    memset(traced->columns[k] + rows, 0, (padded - rows) * sizeof *f);
  }
  ps_reflect_into(block->avx2, out->value, out->right, count, traced->columns, padded);
}

static ps_status add_data_rows(ps_traced *traced, int equation, output *out) {
  size_t rows = rows_of(traced, equation);
  int count;
  ps_rowwise_choose(&traced->block, equation);
  list_unknowns(&traced->block, &count);
  size_t entries = (size_t)count * (count + 1) / 2;
  if (out->value != NULL) {
    memset(out->value, 0, entries * sizeof *out->value);
    memset(out->right, 0, count * sizeof *out->right);
  }
  for (size_t first = 0; first < rows; first += traced->block.size) {
    size_t length = ps_smaller(rows - first, traced->block.size);
    double *f = ps_rowwise_evaluate(&traced->block, first, length);
    *out->norm++ = ps_norm(f, (int)length);
    if (out->f != NULL) out->f = (double *)memcpy(out->f, f, length * sizeof *f) + length;
    if (out->value != NULL) fold_block(traced, f, length, out);
    PS_TRY(ps_poll(traced->watch));
  }
  if (out->value != NULL) out->value += entries, out->right += count;
  return PS_OK;
}

static void add_one_row(ps_rowwise *block, int equation, output *out) {
  double f = *out->norm++ = block->point.value[block->data.tape->constraints[equation].node];
  if (out->f != NULL) *out->f++ = f;
  if (out->value == NULL) return;
  ps_rowwise_choose(block, equation);
  int count;
  const int *unknowns = list_unknowns(block, &count);
  ps_rowwise_differentiate(block, 1);
  for (int k = 0; k < count; k++) *out->value++ = *ps_rowwise_column(block, unknowns[k]);
  *out->right++ = f;
}

ps_status ps_traced_evaluate(ps_traced *traced, const double *x, double *f, ps_jacobian *jacobian,
                             double *norm) {
  ps_rowwise *block = &traced->block;
  output out = {f, traced->norms, jacobian ? jacobian->value : NULL,
                jacobian ? jacobian->right : NULL};
  ps_rowwise_move(block, x);
  for (int equation = 0; equation < block->data.tape->equation_count; equation++) {
    if (ps_rowwise_uses_data(block, equation))
      PS_TRY(add_data_rows(traced, equation, &out));
    else
      add_one_row(block, equation, &out);
  }
  *norm = ps_norm(traced->norms, (int)(out.norm - traced->norms));
  return block->point.cursor->status;
}
