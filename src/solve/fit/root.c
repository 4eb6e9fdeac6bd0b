#include "solve/fit/root.h"

#include "base/memory.h"
#include "solve/accept/gate.h"
#include "solve/newton/process.h"

typedef struct {
  ps_model *model;
  ps_problem problem;
  ps_cursor *cursor;
  ps_callback callback; // over data, the model stands in for the script
  ps_tape *no_equations;
  ps_system system;
  ps_process process;
  ps_gate *gate;
  double *x, *lo, *hi, *asked;
  ps_coordinate *point;
} finish;

static ps_status spend(void *budget, double nanoseconds, bool is_evaluation) {
  (void)nanoseconds;
  return is_evaluation ? ps_budget_spend(budget) : ps_poll(((ps_budget *)budget)->watch);
}

static ps_status evaluate_in_floats(void *context, const double *x, double *f) {
  double norm;
  return ps_traced_evaluate(&((finish *)context)->model->traced, x, f, NULL, &norm);
}

static ps_status evaluate(void *context, const ps_coordinate *x, double *f, bool *integers) {
  finish *self = context;
  *integers = false;
  for (int j = 0; j < self->model->n; j++) self->asked[j] = x[j].real;
  return evaluate_in_floats(self, self->asked, f);
}

static ps_status stand_in(finish *self) {
  self->callback =
      (ps_callback){self->problem.equation_count, evaluate, evaluate_in_floats, .context = self};
  self->problem.callback = &self->callback;
  self->problem.tape = self->no_equations = ps_tape_new(self->model->n);
  return self->no_equations != NULL ? ps_tape_finish(self->no_equations) : PS_NO_MEMORY;
}

static ps_status descend(finish *self, int *iterations) {
  ps_budget *budget = &self->model->budget;
  PS_TRY(ps_system_init(&self->system, &self->problem, self->cursor, budget->watch));
  PS_TRY(ps_process_init(&self->process, &self->system));
  self->system.meter = (ps_meter){spend, budget};
  for (int j = 0; j < self->model->n; j++) {
    self->lo[j] = self->problem.ranges[j].lo;
    self->hi[j] = self->problem.ranges[j].hi;
  }
  ps_newton_options options = {self->lo, self->hi, .max_iterations = *iterations};
  ps_status status = ps_process_run(&self->process, &options, self->x);
  *iterations -= self->process.iterations;
  return status;
}

static ps_status judge(finish *self, double *x, int *iterations, bool *is_root) {
  ps_model *model = self->model;
  if (model->traced.block.data.rows != NULL) PS_TRY(stand_in(self));
  memcpy(self->x, x, model->n * sizeof *x);
  if (*iterations > 0) PS_TRY(descend(self, iterations));
  self->gate = ps_gate_new(&self->problem, self->cursor, model->budget.watch,
                           (ps_meter){spend, &model->budget});
  if (self->gate == NULL) return PS_NO_MEMORY;
  for (int j = 0; j < model->n; j++) self->point[j].real = self->x[j];
  ps_judgement judgement;
  PS_TRY(ps_gate_root(self->gate, self->point, &judgement));
  *is_root = judgement.ruling >= PS_PLAUSIBLE;
  for (int j = 0; *is_root && j < model->n; j++) x[j] = judgement.point[j].real;
  return PS_OK;
}

ps_status ps_finish_root(ps_model *model, const ps_problem *problem, double *x, int *iterations,
                         bool *is_root) {
  size_t n = model->n;
  finish self = {model, *problem, model->traced.block.point.cursor, .x = PS_NEW(double, 4 * n),
                 .point = PS_NEW(ps_coordinate, n)};
  ps_status status = PS_NO_MEMORY;
  *is_root = false;
  if (self.x != NULL && self.point != NULL) {
    self.lo = self.x + n;
    self.hi = self.lo + n;
    self.asked = self.hi + n;
    status = judge(&self, x, iterations, is_root);
  }
  ps_gate_free(self.gate);
  ps_process_free(&self.process);
  ps_system_free(&self.system);
  if (self.no_equations != NULL) ps_tape_free(self.no_equations);
  free(self.x);
  free(self.point);
  return status;
}
