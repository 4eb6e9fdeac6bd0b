// `A or B` hides from every technique what A and B each say. So a cell is searched once under each,
// as a problem of its own, and what those searches find is proposed once.
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "solve/complete/discrete/disjunction.h"
#include "solve/complete/explorer.h"

#define WORTH_SPLITTING 1e6 // nanoseconds of other search, against some 50 us to set a case up
// A run that looks like taking longer than the second is given up after the first, and its cell is
// halved, so that threads and checkpoints get their turn and little is lost.
#define FIRST_LOOK 2e7
#define LONGEST_RUN 2e8

typedef struct {
  ps_tape *tape;
  ps_problem problem;
  ps_shapes shapes;
  ps_explorer *explorer; // made when first needed
} alternative;

typedef struct {
  ps_worker *worker;
  ps_disjunction disjunction;
  alternative cases[PS_MOST_CASES];
  char *without;
  ps_list points; // each is its number of coordinates, and then they
} splitter;

static void close_case(alternative *a) {
  if (a->explorer != NULL) ps_explorer_free(a->explorer);
  free(a->explorer);
  ps_shapes_free(&a->shapes);
  ps_tape_free(a->tape);
  *a = (alternative){0};
}

static void close_splitter(void *state) {
  splitter *s = state;
  for (int k = 0; k < s->disjunction.count; k++) close_case(&s->cases[k]);
  ps_list_free(&s->points);
  free(s->without);
  free(s);
}

static ps_status open_splitter(ps_worker *worker, void **state) {
  const ps_problem *problem = worker->problem;
  ps_disjunction disjunction;
  if (!ps_is_discrete(problem) || !ps_find_disjunction(problem->tape, &disjunction)) return PS_OK;
  splitter *s = *state = PS_NEW(splitter, 1);
  if (s == NULL) return PS_NO_MEMORY;
  s->worker = worker, s->disjunction = disjunction;
  s->points = ps_empty_list(((size_t)problem->unknown_count + 1) * sizeof(int64_t));
  return PS_OK;
}

// With an equation that ties unknowns together, each case would repeat the search of that.
static double cost(void *state, const ps_cell *cell) {
  (void)cell;
  const ps_worker *worker = ((const splitter *)state)->worker;
  for (int e = 0; e < worker->shapes->shape_count; e++)
    if (worker->survey.free_in[e] > 1) return INFINITY;
  return WORTH_SPLITTING;
}

static bool should_stop(void *worker) { return ps_poll(&((ps_worker *)worker)->watch) != PS_OK; }

// A case is not split again, since the explorers would multiply.
static ps_status open_case(splitter *s, alternative *a) {
  ps_worker *worker = s->worker;
  const char *without = worker->problem->without != NULL ? worker->problem->without : ",";
  size_t size = strlen(without) + sizeof "cases,";
  if (s->without == NULL) s->without = PS_NEW(char, size);
  a->explorer = PS_NEW(ps_explorer, 1);
  if (s->without == NULL || a->explorer == NULL) return PS_NO_MEMORY;
  snprintf(s->without, size, "%scases,", without);
  PS_TRY(ps_write_case(worker->problem->tape, &s->disjunction, (int)(a - s->cases), &a->tape));
  a->problem = *worker->problem;
  a->problem.tape = a->tape;
  a->problem.equation_count = a->tape->equation_count;
  a->problem.without = s->without;
  PS_TRY(ps_shapes_find(&a->shapes, &a->problem, NULL));
  PS_TRY(ps_explorer_init(a->explorer, &a->problem, worker->region, &a->shapes,
                          (ps_watch){should_stop, worker}));
  a->explorer->worker.batch = SIZE_MAX;
  return PS_OK;
}

// What a case could not decide is a point too, since bisection gives up on nothing larger.
static ps_status collect(splitter *s, ps_worker *from) {
  int n = from->problem->unknown_count;
  for (size_t k = 0; k < from->finds.count + from->undecided.count; k++) {
    PS_TRY(ps_list_push(&s->points, NULL));
    int64_t *point = ps_list_top(&s->points);
    point[0] = n;
    const ps_find *find = k < from->finds.count ? ps_list_at(&from->finds, k) : NULL;
    const ps_cell *cell = find == NULL ? ps_list_at(&from->undecided, k - from->finds.count) : NULL;
    for (int i = 0; i < n; i++)
      point[i + 1] = find != NULL ? find->x[i].integer : cell->side[i].lo.integer;
  }
  from->finds.count = from->undecided.count = 0;
  return PS_OK;
}

static ps_status search_case(splitter *s, ps_explorer *explorer, const ps_cell *cell,
                             bool *finished) {
  ps_worker *worker = s->worker, *inner = &explorer->worker;
  inner->stack.count = inner->finds.count = inner->undecided.count = 0;
  PS_TRY(ps_list_push(&inner->stack, cell));
  ((ps_cell *)ps_list_top(&inner->stack))->share = 1;
  explorer->share_done = 0;
  double start = inner->work, spent = 0;
  while (inner->stack.count > 0 &&
         (spent < FIRST_LOOK || spent < LONGEST_RUN * explorer->share_done)) {
    inner->evaluations = 0;
    PS_TRY(ps_explorer_step(explorer));
    worker->evaluations += inner->evaluations;
    PS_TRY(ps_worker_evaluates(worker, inner->work - start - spent));
    spent = inner->work - start;
  }
  *finished = inner->stack.count == 0;
  return *finished ? collect(s, inner) : PS_OK;
}

static int compare_points(const void *left, const void *right) {
  const int64_t *a = left, *b = right;
  for (int64_t i = 1; i <= a[0]; i++)
    if (a[i] != b[i]) return a[i] < b[i] ? -1 : 1;
  return 0;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  splitter *s = state;
  ps_worker *worker = s->worker;
  *effect = PS_DISPOSED;
  s->points.count = 0;
  for (alternative *a = s->cases; a < s->cases + s->disjunction.count; a++) {
    bool finished = false;
    ps_status status = a->explorer == NULL ? open_case(s, a) : PS_OK;
    if (status == PS_OK) status = search_case(s, a->explorer, cell, &finished);
    if (status != PS_OK) return close_case(a), status; // the search may be resumed
    if (!finished) return ps_worker_bisect(worker, cell, worker->survey.rising[0], &worker->stack);
  }
  if (s->points.count > 1)
    qsort(s->points.bytes, s->points.count, s->points.record_size, compare_points);
  for (size_t k = 0; k < s->points.count; k++) {
    const int64_t *point = ps_list_at(&s->points, k);
    if (k > 0 && compare_points(ps_list_at(&s->points, k - 1), point) == 0) continue;
    for (int i = 0; i < point[0]; i++) worker->point[i].integer = point[i + 1];
    PS_TRY(ps_worker_try_point(worker));
  }
  return PS_OK;
}

const ps_technique ps_cases_technique = {"cases",
                                         PS_DISCRETE_CELLS,
                                         PS_BRANCHES,
                                         .rank = 100,
                                         .open = open_splitter,
                                         .close = close_splitter,
                                         .cost = cost,
                                         .run = run};
