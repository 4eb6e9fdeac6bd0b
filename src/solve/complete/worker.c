#include "solve/complete/worker.h"

#include "base/memory.h"

// Values are dealt out at once, and not bisected, where that cannot flood the stack.
enum { FEW_VALUES = 32, FEW_UNKNOWNS = 4 };
enum { EVALUATIONS_PER_CELL = 6 }; // two or three rounds of contraction, up and down

// Nanoseconds for one evaluation, and for each of its nodes.
enum { PASS_COST = 30, OPERATION_COST = 8, CALL_COST = 100 };

static double evaluation_cost(const ps_tape *tape) {
  double nanoseconds = PASS_COST;
  for (int i = 0; i < tape->node_count; i++)
    nanoseconds +=
        tape->nodes[i].op == PS_CALL || tape->nodes[i].op == PS_POWER ? CALL_COST : OPERATION_COST;
  return nanoseconds;
}

static ps_status spend(void *worker, double nanoseconds, bool is_evaluation) {
  return is_evaluation ? ps_worker_evaluates(worker, nanoseconds)
                       : ps_worker_spend(worker, nanoseconds);
}

ps_meter ps_worker_meter(ps_worker *worker) { return (ps_meter){spend, worker}; }

ps_status ps_worker_init(ps_worker *worker, const ps_problem *problem, const ps_list *region,
                         const ps_shapes *shapes, ps_watch watch) {
  worker->problem = problem;
  worker->region = region;
  worker->shapes = shapes;
  worker->watch = watch;
  worker->stack = worker->undecided = ps_empty_list(ps_cell_size(problem));
  worker->finds = ps_empty_list(ps_find_size(problem));
  worker->allowance = INT64_MAX;
  worker->evaluation_cost = evaluation_cost(problem->tape);
  worker->survey.cell_cost = EVALUATIONS_PER_CELL * worker->evaluation_cost;
  ps_cursor_open(&worker->cursor, problem->primes, &worker->watch);
  worker->exact = ps_exact_new(problem->tape, problem->is_real, &worker->cursor, &worker->watch);
  worker->box = PS_NEW(ps_interval, (size_t)problem->unknown_count);
  worker->point = PS_NEW(ps_coordinate, (size_t)problem->unknown_count);
  if (worker->exact == NULL || worker->box == NULL || worker->point == NULL) return PS_NO_MEMORY;
  worker->gate = ps_gate_new(problem, &worker->cursor, &worker->watch, ps_worker_meter(worker));
  if (worker->gate == NULL) return PS_NO_MEMORY;
  PS_TRY(ps_survey_init(&worker->survey, problem, shapes));
  return ps_enclosure_init(&worker->enclosure, problem->tape, problem->is_real, &worker->cursor);
}

void ps_worker_free(ps_worker *worker) {
  ps_list_free(&worker->stack);
  ps_list_free(&worker->undecided);
  ps_list_free(&worker->finds);
  ps_enclosure_free(&worker->enclosure);
  ps_survey_free(&worker->survey);
  ps_gate_free(worker->gate);
  ps_exact_free(worker->exact);
  ps_prime_map_free(&worker->primes);
  ps_cursor_close(&worker->cursor);
  free(worker->box);
  free(worker->point);
}

ps_status ps_worker_enclose(ps_worker *worker, const ps_interval *box, bool *defined) {
  PS_TRY(ps_worker_evaluates(worker, worker->evaluation_cost));
  *defined = ps_enclose(&worker->enclosure, box);
  return worker->cursor.status;
}

void ps_worker_load(ps_worker *worker, const ps_cell *cell) {
  for (int i = 0; i < worker->problem->unknown_count; i++) {
    worker->box[i] = ps_side_range(cell->side[i], worker->problem->is_real[i]);
    worker->point[i] = cell->side[i].lo;
  }
}

bool ps_worker_snap(ps_worker *worker, int i, ps_side *side) {
  if (side->lo.integer > side->hi.integer) return false;
  return worker->problem->ranges[i].domain != PS_PRIMES ||
         ps_snap_to_primes(&worker->primes, &side->lo.integer, &side->hi.integer);
}

ps_status ps_push_child(ps_list *list, const ps_cell *cell, int i, ps_side side) {
  PS_TRY(ps_list_push(list, cell));
  ((ps_cell *)ps_list_top(list))->side[i] = side;
  return PS_OK;
}

ps_status ps_worker_bisect(ps_worker *worker, const ps_cell *cell, int i, ps_list *list) {
  ps_side side = cell->side[i];
  int64_t middle = ps_side_at(side, ps_side_span(side) / 2);
  ps_side halves[] = {ps_discrete_side(middle + 1, side.hi.integer),
                      ps_discrete_side(side.lo.integer, middle)};
  for (int k = 0; k < 2; k++)
    if (ps_worker_snap(worker, i, &halves[k])) PS_TRY(ps_push_child(list, cell, i, halves[k]));
  return PS_OK;
}

ps_status ps_worker_split(ps_worker *worker, const ps_cell *cell, int i) {
  if (worker->survey.members[i] > FEW_VALUES || worker->survey.free_count > FEW_UNKNOWNS)
    return ps_worker_bisect(worker, cell, i, &worker->stack);
  for (ps_side rest = cell->side[i]; ps_worker_snap(worker, i, &rest); rest.hi.integer--) {
    PS_TRY(ps_push_child(&worker->stack, cell, i, (ps_side){rest.hi, rest.hi}));
    if (ps_side_span(rest) == 0) break;
  }
  return PS_OK;
}

ps_status ps_worker_try_point(ps_worker *worker) {
  ps_judgement judgement;
  PS_TRY(ps_gate_point(worker->gate, worker->point, &judgement));
  if (judgement.ruling == PS_REFUTED) return PS_OK;
  if (judgement.ruling != PS_UNSETTLED)
    return ps_worker_report(worker, worker->point, NULL, judgement.evidence);
  PS_TRY(ps_list_push(&worker->undecided, NULL));
  ps_cell *cell = ps_list_top(&worker->undecided);
  for (int i = 0; i < worker->problem->unknown_count; i++)
    cell->side[i] = (ps_side){worker->point[i], worker->point[i]};
  return PS_OK;
}

bool ps_worker_are_members(ps_worker *worker, const int *unknowns, int count) {
  for (const int *i = unknowns; i < unknowns + count; i++)
    if (*i >= 0 && !ps_worker_snap(worker, *i, &(ps_side){worker->point[*i], worker->point[*i]}))
      return false;
  return true;
}

ps_status ps_worker_take(ps_worker *worker, const ps_cell *cell, const int *unknowns, int count,
                         bool all) {
  if (all) return ps_worker_try_point(worker);
  PS_TRY(ps_list_push(&worker->stack, cell));
  ps_side *side = ((ps_cell *)ps_list_top(&worker->stack))->side;
  for (const int *i = unknowns; i < unknowns + count; i++)
    if (*i >= 0) side[*i] = (ps_side){worker->point[*i], worker->point[*i]};
  return PS_OK;
}

ps_status ps_worker_report(ps_worker *worker, const ps_coordinate *x, const double *radius,
                           ps_evidence evidence) {
  int n = worker->problem->unknown_count;
  PS_TRY(ps_list_push(&worker->finds, NULL));
  ps_find *find = ps_list_top(&worker->finds);
  find->evidence = evidence;
  for (int i = 0; i < n; i++) {
    find->x[i] = x[i];
    find->x[n + i].real = radius != NULL ? radius[i] : 0;
  }
  return worker->finds.count < worker->batch ? PS_OK : ps_poll(&worker->watch);
}
