#include "solve/fit/root.h"

#include "base/memory.h"
#include "solve/accept/gate.h"
#include "solve/fit/sample.h"
#include "solve/newton/process.h"

static const double NOISE_MARGIN = 8; // two points within rounding of a root differ by less

typedef struct {
  ps_model *model;
  ps_problem problem;
  ps_cursor *cursor;
  ps_sample sample; // zeroed without data
  ps_system system;
  ps_process process;
  ps_gate *gate;
  double *x, *lo, *hi;
  ps_coordinate *point;
} finish;

static ps_status spend(void *budget, double nanoseconds, bool is_evaluation) {
  (void)nanoseconds;
  return is_evaluation ? ps_budget_spend(budget) : ps_poll(((ps_budget *)budget)->watch);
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

// The rows were chosen at x. If the root lies elsewhere, they must still speak for the others.
static ps_status check_other_rows(finish *self, const double *x, bool *is_root) {
  ps_model *model = self->model;
  if (memcmp(x, self->x, model->n * sizeof *x) == 0) return PS_OK;
  double norm;
  PS_TRY(ps_traced_evaluate(&model->traced, self->x, NULL, NULL, &norm));
  *is_root = self->problem.equation_count == model->m || norm <= NOISE_MARGIN * model->noise;
  return PS_OK;
}

static ps_status judge(finish *self, double *x, int *iterations, bool *is_root) {
  ps_model *model = self->model;
  if (model->traced.block.data.rows != NULL)
    PS_TRY(ps_sample_init(&self->sample, &model->traced, x, &self->problem));
  memcpy(self->x, x, model->n * sizeof *x);
  if (*iterations > 0) PS_TRY(descend(self, iterations));
  self->gate = ps_gate_new(&self->problem, self->cursor, model->budget.watch,
                           (ps_meter){spend, &model->budget});
  if (self->gate == NULL) return PS_NO_MEMORY;
  for (int j = 0; j < model->n; j++) self->point[j].real = self->x[j];
  ps_judgement judgement;
  PS_TRY(ps_gate_root(self->gate, self->point, &judgement));
  *is_root = judgement.ruling >= PS_PLAUSIBLE;
  for (int j = 0; *is_root && j < model->n; j++) self->x[j] = judgement.point[j].real;
  if (*is_root && self->sample.block != NULL) PS_TRY(check_other_rows(self, x, is_root));
  if (*is_root) memcpy(x, self->x, model->n * sizeof *x);
  return PS_OK;
}

ps_status ps_finish_root(ps_model *model, const ps_problem *problem, double *x, int *iterations,
                         bool *is_root) {
  size_t n = model->n;
  finish self = {model, *problem, model->traced.block.point.cursor, .x = PS_NEW(double, 3 * n),
                 .point = PS_NEW(ps_coordinate, n)};
  ps_status status = PS_NO_MEMORY;
  *is_root = false;
  if (self.x != NULL && self.point != NULL) {
    self.lo = self.x + n;
    self.hi = self.lo + n;
    status = judge(&self, x, iterations, is_root);
  }
  ps_gate_free(self.gate);
  ps_process_free(&self.process);
  ps_system_free(&self.system);
  ps_sample_free(&self.sample);
  free(self.x);
  free(self.point);
  return status;
}
