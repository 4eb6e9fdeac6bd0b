#include "solve/complete/worker.h"

#include "base/memory.h"
#include "expr/polynomial.h"

enum { MAX_CONTRACTIONS = 100 };

static double evaluation_cost(const ps_tape *tape) {
  double nanoseconds = 30;
  for (int i = 0; i < tape->node_count; i++)
    nanoseconds += tape->nodes[i].op == PS_CALL || tape->nodes[i].op == PS_POWER ? 100 : 8;
  return nanoseconds;
}

ps_status ps_worker_init(ps_worker *worker, const ps_problem *problem, const ps_list *region,
                         ps_watch watch) {
  worker->problem = problem;
  worker->region = region;
  worker->watch = watch;
  worker->stack = worker->undecided = ps_empty_list(ps_cell_size(problem));
  worker->finds = ps_empty_list(ps_find_size(problem));
  worker->allowance = INT64_MAX;
  worker->evaluation_cost = evaluation_cost(problem->tape);
  ps_cursor_open(&worker->cursor, problem->primes, &worker->watch);
  worker->exact = ps_exact_new(problem->tape, problem->is_real, &worker->cursor, &worker->watch);
  worker->box = PS_NEW(ps_interval, (size_t)problem->unknown_count);
  worker->point = PS_NEW(ps_coordinate, (size_t)problem->unknown_count);
  if (worker->exact == NULL || worker->box == NULL || worker->point == NULL) return PS_NO_MEMORY;
  return ps_enclosure_init(&worker->enclosure, problem->tape, problem->is_real, &worker->cursor);
}

void ps_worker_free(ps_worker *worker) {
  ps_list_free(&worker->stack);
  ps_list_free(&worker->undecided);
  ps_list_free(&worker->finds);
  ps_enclosure_free(&worker->enclosure);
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

// Moves the ends of a side inward to the congruence. False if it holds no such integer.
static bool snap_to_congruence(ps_congruence wanted, ps_side *side) {
  if (wanted.period <= 1 || side->lo.integer > side->hi.integer) return wanted.period != 0;
  uint64_t span = ps_side_span(*side);
  uint64_t offset = ps_modulo((ps_int128)wanted.residue - side->lo.integer, wanted.period);
  if (offset > span) return false;
  *side = ps_discrete_side(ps_side_at(*side, offset),
                           ps_side_at(*side, span - (span - offset) % wanted.period));
  return true;
}

// Takes over the narrowed range of unknown i.
static bool adopt_range(ps_worker *worker, int i, ps_side *side) {
  ps_interval before = worker->box[i], after = worker->enclosure.range[i];
  if (worker->problem->is_real[i]) {
    *side = ps_real_side(after);
    return true;
  }
  if (after.lo >= 0x1p63 || after.hi < -0x1p63) return false;
  if (after.lo > before.lo && after.lo > -0x1p63 && (int64_t)after.lo > side->lo.integer)
    side->lo.integer = (int64_t)after.lo;
  if (after.hi < before.hi && after.hi < 0x1p63 && (int64_t)after.hi < side->hi.integer)
    side->hi.integer = (int64_t)after.hi;
  return snap_to_congruence(worker->congruences[i], side) && ps_worker_snap(worker, i, side);
}

ps_status ps_worker_contract(ps_worker *worker, ps_cell *cell, bool *alive) {
  const ps_problem *problem = worker->problem;
  ps_worker_load(worker, cell);
  bool gaining = true, all_fixed = false;
  for (int round = 0; gaining && !all_fixed && round < MAX_CONTRACTIONS; round++) {
    PS_TRY(ps_worker_enclose(worker, worker->box, alive));
    *alive = *alive && ps_enclosure_narrow(&worker->enclosure);
    worker->work += worker->evaluation_cost;
    PS_TRY(worker->cursor.status);
    gaining = false, all_fixed = true;
    for (int i = 0; *alive && i < problem->unknown_count; i++) {
      ps_interval before = worker->box[i];
      bool periodic = round == 0 && worker->congruences[i].period != 1;
      if (periodic || !ps_within(before, worker->enclosure.range[i])) {
        *alive = adopt_range(worker, i, &cell->side[i]);
        worker->box[i] = ps_side_range(cell->side[i], problem->is_real[i]);
        gaining |= ps_width(worker->box[i]) < 0.85 * ps_width(before);
      }
      all_fixed &= !problem->is_real[i] && ps_side_span(cell->side[i]) == 0;
    }
    if (!*alive) break;
  }
  return PS_OK;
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

ps_status ps_worker_try_point(ps_worker *worker) {
  ps_verdict verdict;
  PS_TRY(ps_worker_evaluates(worker, worker->evaluation_cost));
  PS_TRY(ps_exact_check(worker->exact, worker->point, &verdict));
  if (verdict == PS_FAILS) return PS_OK;
  if (verdict == PS_HOLDS)
    return ps_worker_report(worker, worker->point, NULL, (ps_evidence){.proved = true});
  PS_TRY(ps_list_push(&worker->undecided, NULL));
  ps_cell *cell = ps_list_top(&worker->undecided);
  for (int i = 0; i < worker->problem->unknown_count; i++)
    cell->side[i] = (ps_side){worker->point[i], worker->point[i]};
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
  return ps_poll(&worker->watch);
}
