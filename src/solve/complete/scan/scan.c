// Goes through a cell's points in blocks of machine integers, unless intervals refute them faster.
#include "base/memory.h"
#include "solve/complete/scan/loops.h"
#include "solve/complete/scan/lowering.h"
#include "solve/complete/technique.h"

// Before a scan, a sample of the cell is contracted. If little of it is left, the cell is split.
#define SAMPLE 24   // its scan costs as much as this many cells, so splitting that far pays
#define LITTLE 0.25 // of that cost

typedef struct {
  ps_worker *worker;
  ps_program program;
  ps_scan_plan plan; // for the present cell
  ps_loops *loops;   // made when first needed
  ps_cell *sample;
} scanner;

static void close_scanner(void *state) {
  scanner *s = state;
  ps_loops_free(s->loops);
  ps_program_free(&s->program);
  free(s->sample);
  free(s);
}

static ps_status open_scanner(ps_worker *worker, void **state) {
  const ps_problem *problem = worker->problem;
  if (problem->unknown_count > PS_SCAN_UNKNOWNS || ps_count_continuous(problem) > 0) return PS_OK;
  scanner *s = PS_NEW(scanner, 1);
  if (s == NULL) return PS_NO_MEMORY;
  s->worker = worker;
  s->sample = ps_allocate(1, ps_cell_size(problem));
  ps_status status = s->sample == NULL ? PS_NO_MEMORY : ps_program_init(&s->program, problem);
  if (status == PS_OK) status = ps_lower(&s->program, problem);
  if (status == PS_OK)
    *state = s;
  else
    close_scanner(s);
  return status == PS_OUT_OF_RANGE ? PS_OK : status;
}

static double cost(void *state, const ps_cell *cell) {
  (void)cell;
  scanner *s = state;
  s->plan = ps_plan_scan(&s->program, &s->worker->survey, s->worker->rival);
  return s->plan.cost;
}

static double cost_in(const scanner *s, const ps_cell *cell) {
  ps_worker *worker = s->worker;
  ps_survey_cell(&worker->survey, worker->problem, worker->shapes, cell);
  return ps_plan_scan(&s->program, &worker->survey, INFINITY).cost;
}

// Shrinks the outer sides, each around a place of its own. False if a side has no member there.
static bool cut_sample(const scanner *s, double shrinking) {
  const double golden = 0.6180339887498949;
  for (int level = 0; level < s->plan.count && shrinking > 1; level++) {
    int i = s->plan.order[level];
    ps_side *side = &s->sample->side[i];
    double span = (double)ps_side_span(*side), width = span / shrinking;
    int64_t first = ps_side_at(*side, (uint64_t)((span - width) * fmod(golden * (level + 1), 1)));
    side->lo.integer = first;
    if (!ps_worker_snap(s->worker, i, side)) return false;
    if (width < (double)ps_side_span(*side)) side->hi.integer = ps_side_at(*side, (uint64_t)width);
    if (!ps_worker_snap(s->worker, i, side)) return false;
    shrinking /= s->worker->survey.members[i];
  }
  return true;
}

static ps_status intervals_prune(const scanner *s, const ps_cell *cell, bool *prune) {
  ps_worker *worker = s->worker;
  double shrinking = s->plan.cost / (SAMPLE * worker->survey.cell_cost);
  memcpy(s->sample, cell, worker->stack.record_size);
  *prune = false;
  if (shrinking < 2 || !cut_sample(s, shrinking)) return PS_OK;
  double before = cost_in(s, s->sample);
  bool alive;
  PS_TRY(ps_worker_contract(worker, s->sample, &alive));
  *prune = !alive || cost_in(s, s->sample) < LITTLE * before;
  ps_survey_cell(&worker->survey, worker->problem, worker->shapes, cell);
  return PS_OK;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  scanner *s = state;
  bool prune;
  *effect = PS_DISPOSED;
  PS_TRY(intervals_prune(s, cell, &prune));
  if (prune) return ps_worker_split(s->worker, cell, s->plan.order[0]);
  if (s->loops == NULL) s->loops = ps_loops_new(&s->program, s->worker);
  return s->loops == NULL ? PS_NO_MEMORY : ps_loops_run(s->loops, cell, &s->plan);
}

const ps_technique ps_scan_technique = {"scan",
                                        PS_DISCRETE_CELLS,
                                        PS_BRANCHES,
                                        .rank = 1,
                                        .open = open_scanner,
                                        .close = close_scanner,
                                        .cost = cost,
                                        .run = run};
