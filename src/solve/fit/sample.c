#include "solve/fit/sample.h"

#include "base/memory.h"

// For each unknown: enough to pin it down, and few enough to cost less than a step of a long fit.
enum { STRETCHES = 64 };

static size_t stretches_of(const ps_data_tape *data, int equation) {
  return ps_smaller(data->rows[equation], (size_t)STRETCHES * data->tape->unknown_count);
}

static ps_status evaluate_in_floats(void *context, const double *x, double *f) {
  const ps_sample *sample = context;
  ps_rowwise *block = sample->block;
  const ps_tape *tape = block->data.tape;
  const size_t *row = sample->rows;
  ps_rowwise_move(block, x);
  for (int equation = 0; equation < tape->equation_count; equation++) {
    bool uses_data = ps_rowwise_uses_data(block, equation);
    if (uses_data) ps_rowwise_choose(block, equation);
    for (size_t k = stretches_of(&block->data, equation); k > 0; k--, row++)
      *f++ = uses_data ? *ps_rowwise_evaluate(block, *row, 1)
                       : block->point.value[tape->constraints[equation].node];
  }
  return block->point.cursor->status;
}

static ps_status evaluate(void *context, const ps_coordinate *x, double *f, bool *integers) {
  ps_sample *sample = context;
  *integers = false;
  for (int j = 0; j < sample->block->data.tape->unknown_count; j++) sample->x[j] = x[j].real;
  return evaluate_in_floats(sample, sample->x, f);
}

static void choose_rows(const ps_data_tape *data, const double *f, size_t *chosen) {
  for (int equation = 0; equation < data->tape->equation_count; f += data->rows[equation++]) {
    size_t count = stretches_of(data, equation), row = 0;
    for (size_t k = 1; k <= count; k++, chosen++)
      for (*chosen = row; row < data->rows[equation] * k / count; row++)
        if (fabs(f[row]) > fabs(f[*chosen])) *chosen = row;
  }
}

ps_status ps_sample_init(ps_sample *sample, ps_traced *traced, const double *x,
                         ps_problem *problem) {
  const ps_data_tape *data = &traced->block.data;
  size_t count = 0;
  for (int equation = 0; equation < data->tape->equation_count; equation++)
    count += stretches_of(data, equation);
  *sample =
      (ps_sample){&traced->block, PS_NEW(size_t, count), PS_NEW(double, problem->unknown_count),
                  .callback = {(int)count, evaluate, evaluate_in_floats, .context = sample},
                  .no_equations = ps_tape_new(problem->unknown_count)};
  double norm, *f = PS_NEW(double, problem->equation_count);
  bool allocated = f && sample->rows && sample->x && sample->no_equations;
  ps_status status = allocated ? ps_traced_evaluate(traced, x, f, NULL, &norm) : PS_NO_MEMORY;
  if (status == PS_OK) choose_rows(data, f, sample->rows);
  free(f);
  problem->equation_count = (int)count;
  problem->callback = &sample->callback;
  problem->tape = sample->no_equations;
  return status == PS_OK ? ps_tape_finish(sample->no_equations) : status;
}

void ps_sample_free(ps_sample *sample) {
  free(sample->rows);
  free(sample->x);
  if (sample->no_equations != NULL) ps_tape_free(sample->no_equations);
}
