#include "solve/complete/scan/loops.h"

#include "base/memory.h"
#include "solve/complete/scan/candidates.h"
#include "solve/complete/scan/large.h"

#define TIME_SLICE 4e6  // nanoseconds
#define AMORTIZED 8     // a slice is at least this many times what it costs to resume
#define LARGE_POINT 1e5 // nanoseconds of the slice, for a point with values too large for a block

typedef struct {
  ps_candidates candidates;
  int64_t values[PS_SCAN_LANES];
  bool doubtful[PS_SCAN_LANES];
  ps_side rest;  // after a stop,
  bool has_rest; // if there is any
} loop;

struct ps_loops {
  ps_lane_block block;
  ps_filter *filters;
  loop loops[PS_SCAN_LEVELS];
  const ps_cell *cell;
  ps_cell *part; // scratch
  int count;
  double deadline;
  bool stopped;
};

ps_loops *ps_loops_new(const ps_program *program, ps_worker *worker) {
  ps_loops *l = PS_NEW(ps_loops, 1);
  if (l == NULL) return NULL;
  l->filters = PS_NEW(ps_filter, program->checks.count);
  l->part = ps_allocate(1, ps_cell_size(worker->problem));
  if (l->filters != NULL && l->part != NULL && ps_block_init(&l->block, program, worker) == PS_OK)
    return l;
  ps_loops_free(l);
  return NULL;
}

void ps_loops_free(ps_loops *l) {
  if (l == NULL) return;
  for (int k = 0; k < PS_SCAN_LEVELS; k++) ps_candidates_free(&l->loops[k].candidates);
  ps_block_free(&l->block);
  free(l->filters);
  free(l->part);
  free(l);
}

// Nanoseconds for each point that it rejects.
static double price(const ps_filter *f) { return f->work / (f->tried - f->passed + 0.01); }

static int keep_passing(ps_lane_block *block, int step, loop *at, int count) {
  const ps_column *truth = ps_block_evaluate(block, step);
  int kept = 0;
  if (!truth->flawed && ps_is_narrow(truth)) {
    int64_t any = 0;
    for (int i = 0; i < count; i++) any |= truth->low[i];
    for (int i = 0; any != 0 && i < count; i++) {
      at->values[kept] = at->values[i], at->doubtful[kept] = at->doubtful[i];
      kept += truth->low[i] != 0;
    }
    return kept;
  }
  for (int i = 0; i < count; i++) {
    int flaw = ps_flaw_at(truth, i);
    at->values[kept] = at->values[i], at->doubtful[kept] = at->doubtful[i] || flaw != 0;
    kept += flaw == PS_LANE_UNKNOWN ? !ps_large_refutes(block, step, i)
                                    : flaw == 0 && ps_value_at(truth, i) != 0;
  }
  return kept;
}

// Each filter sees what the last one left, and moves forward while it rejects more cheaply.
static int filter(ps_loops *l, loop *at, int count) {
  ps_line *line = &at->candidates.line;
  const ps_worker *worker = l->block.tables.worker;
  memset(at->doubtful, 0, (size_t)count);
  for (int i = 0, set = 0; i < line->filter_count && count > 0; i++) {
    ps_filter *f = &line->filters[i];
    if (f->bounds || f->sieved) continue;
    if (set != count) ps_block_set(&l->block, line->unknown, at->values, set = count);
    double before = worker->work;
    count = keep_passing(&l->block, f->check->step, at, count);
    f->tried += set, f->passed += count, f->work += worker->work - before + 0.5 * set;
    if (i > 0 && (f[-1].bounds || f[-1].sieved || price(f) < price(f - 1))) {
      ps_filter ahead = f[-1];
      f[-1] = *f, *f = ahead;
    }
  }
  return count;
}

static bool should_stop(ps_loops *l, int level) {
  double late = l->block.tables.worker->work - l->deadline, overhead = 0;
  if (l->stopped || late < 0) return l->stopped;
  for (int k = 0; k <= level; k++) overhead += l->loops[k].candidates.overhead;
  return l->stopped = late + TIME_SLICE > AMORTIZED * overhead;
}

static void stop_after(loop *at, int64_t value, ps_side side) {
  at->has_rest = value < side.hi.integer;
  if (at->has_rest) at->rest = ps_discrete_side(value + 1, side.hi.integer);
}

static ps_status run_loop(ps_loops *l, int level) {
  ps_worker *worker = l->block.tables.worker;
  loop *at = &l->loops[level];
  ps_line *line = &at->candidates.line;
  ps_side side = l->cell->side[line->unknown];
  worker->work += 30;
  if (!ps_line_bound(line, &side)) return PS_OK;
  ps_candidates_start(&at->candidates, side);
  for (bool more = true; more;) {
    int count;
    int64_t reached;
    PS_TRY(ps_candidates_next(&at->candidates, at->values, &count, &reached, &more));
    PS_TRY(ps_worker_evaluates(worker, 30 + count));
    count = filter(l, at, count);
    PS_TRY(l->block.tables.status);
    for (int i = 0; i < count; i++) {
      worker->point[line->unknown].integer = at->values[i];
      if (level + 1 < l->count) {
        ps_block_set(&l->block, line->unknown, &at->values[i], 1);
        PS_TRY(run_loop(l, level + 1));
      } else {
        PS_TRY(ps_worker_try_point(worker));
      }
      if (at->doubtful[i]) l->deadline -= LARGE_POINT;
      if (should_stop(l, level)) return stop_after(at, at->values[i], side), PS_OK;
    }
    if (should_stop(l, level)) return stop_after(at, reached, side), PS_OK;
  }
  return PS_OK;
}

// Hands each check to the loop that completes it. False if one fails before any loop starts.
static bool arrange(ps_loops *l, const ps_scan_plan *plan) {
  const ps_program *program = l->block.program;
  const ps_problem *problem = l->block.tables.worker->problem;
  ps_filter *next = l->filters;
  ps_block_arrange(&l->block, plan->order, plan->count);
  for (int level = 0; level < plan->count; level++) {
    ps_line *line = &l->loops[level].candidates.line;
    l->loops[level].has_rest = false;
    line->block = &l->block, line->unknown = plan->order[level], line->filters = next;
    line->is_prime = problem->ranges[line->unknown].domain == PS_PRIMES;
    for (int i = 0; i < (int)program->checks.count; i++) {
      const ps_check *check = ps_check_at(program, i);
      if (l->block.columns[check->step].level != level + 1) continue;
      ps_filter f = {check, 1, 0.5, ps_step_at(program, check->step)->whole_cost, false, false},
                *place = next++;
      for (; place > line->filters && price(&f) < price(place - 1); place--) *place = place[-1];
      *place = f;
    }
    line->filter_count = (int)(next - line->filters);
  }
  for (int i = 0; i < (int)program->checks.count; i++) {
    int step = ps_check_at(program, i)->step;
    if (l->block.columns[step].level == 0 && keep_passing(&l->block, step, l->loops, 1) == 0)
      return false;
  }
  return true;
}

// Outer loops' rests go first, so that the least points are on top.
static ps_status push_rests(ps_loops *l) {
  ps_worker *worker = l->block.tables.worker;
  ps_cell *cell = memcpy(l->part, l->cell, worker->stack.record_size);
  for (loop *at = l->loops; at < l->loops + l->count; at++) {
    int i = at->candidates.line.unknown;
    cell->side[i] = at->rest;
    if (at->has_rest && ps_worker_snap(worker, i, &cell->side[i]))
      PS_TRY(ps_side_span(cell->side[i]) > 0 ? ps_worker_bisect(worker, cell, i, &worker->stack)
                                             : ps_list_push(&worker->stack, cell));
    cell->side[i] = (ps_side){worker->point[i], worker->point[i]};
  }
  return PS_OK;
}

ps_status ps_loops_run(ps_loops *l, const ps_cell *cell, const ps_scan_plan *plan) {
  ps_worker *worker = l->block.tables.worker;
  l->cell = cell, l->count = plan->count;
  l->deadline = worker->work + TIME_SLICE, l->stopped = false;
  ps_worker_load(worker, cell);
  if (arrange(l, plan)) PS_TRY(run_loop(l, 0));
  PS_TRY(l->block.tables.status);
  return l->stopped ? push_rests(l) : PS_OK;
}
