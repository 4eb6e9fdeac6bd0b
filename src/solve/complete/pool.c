#include "solve/complete/pool.h"

#include "base/threads.h"
#include "solve/complete/intake.h"
#include "solve/complete/region.h"

// In nanoseconds of work.
#define HANDOVER 1e6  // between visits to the pool: a thousand times the cost of its lock
#define WARM_UP 3e6   // before threads start, each of which builds its own workspaces
enum { BATCH = 512 }; // of finds to one visit, unless each may end the search

// The watches interrupt a worker for failures and limits alike, having noted the failures.
static void note_ending(ps_pool *pool, ps_status status) {
  if (status != PS_INTERRUPTED) ps_pool_fail(pool, status);
}

static bool helper_should_stop(void *context) {
  ps_pool_thread *thread = context;
  ps_intake_deliver(thread);
  return thread->pool->stopping;
}

// Only the calling thread may touch the search or the script, so its watch does all of that.
static bool caller_should_stop(void *context) {
  ps_pool *pool = context;
  if (pool->stopping) return true;
  ps_status status = ps_intake_gather(pool);
  if (status == PS_OK) status = ps_search_poll(pool->search, pool->share_seen);
  if (status == PS_OK) status = ps_intake_save_if_due(pool);
  ps_pool_fail(pool, status);
  if (ps_search_is_over(pool->search)) pool->stopping = true;
  return pool->stopping;
}

static ps_status init_thread(ps_pool_thread *thread, ps_pool *pool, ps_watch watch) {
  const ps_search_options *options = &pool->search->options;
  bool eager = options->max_solutions < INT64_MAX || options->on_solution != NULL;
  PS_TRY(ps_explorer_init(&thread->explorer, pool->problem, &pool->region, &pool->shapes, watch));
  thread->explorer.worker.batch = eager ? 1 : BATCH;
  return PS_OK;
}

// The search's limits, while the pool is being set up.
static bool search_should_stop(void *context) {
  ps_pool *pool = context;
  ps_pool_fail(pool, ps_search_poll(pool->search, pool->share_done));
  if (ps_search_is_over(pool->search)) pool->stopping = true;
  return pool->stopping;
}

ps_status ps_pool_init(ps_pool *pool, ps_search *search, const ps_problem *problem,
                       ps_list *cells) {
  pool->search = search;
  pool->problem = problem;
  pool->only_counts = ps_search_only_counts(search);
  pool->counted = search->found;
  pool->is_saved = search->save != NULL;
  pool->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  pool->region = pool->undecided = pool->missed = ps_empty_list(ps_cell_size(problem));
  pool->waiting = *cells;
  *cells = ps_empty_list(ps_cell_size(problem));
  pool->finds = ps_empty_list(ps_find_size(problem));
  pool->collector = ps_empty_collector(search, &pool->missed);
  pool->share_done = 1;
  for (size_t k = 0; k < pool->waiting.count; k++)
    pool->share_done -= ((const ps_cell *)ps_list_at(&pool->waiting, k))->share;
  PS_TRY(search->region.count > 0 ? ps_list_copy(&pool->region, &search->region)
                                  : ps_add_cell(problem, NULL, &pool->region));
  PS_TRY(ps_simplify(problem, &pool->waiting, search->options.watch, &pool->simplified));
  if (pool->simplified != NULL) pool->problem = ps_simplified_problem(pool->simplified);
  PS_TRY(ps_shapes_find(&pool->shapes, pool->problem, &(ps_watch){search_should_stop, pool}));
  pool->caller.pool = pool;
  return init_thread(&pool->caller, pool, (ps_watch){caller_should_stop, pool});
}

void ps_pool_free(ps_pool *pool) {
  ps_explorer_free(&pool->caller.explorer);
  ps_collector_free(&pool->collector);
  ps_shapes_free(&pool->shapes);
  ps_simplified_free(pool->simplified);
  ps_list *lists[] = {&pool->region, &pool->missed, &pool->waiting, &pool->undecided, &pool->finds};
  for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) ps_list_free(lists[i]);
}

// Puts up to `count` cells from the bottom of the stack up for others. The lock must be held.
static ps_status share_cells(ps_pool_thread *thread, size_t count) {
  ps_list *stack = &thread->explorer.worker.stack;
  for (; count > 0 && thread->bottom < stack->count; count--) {
    ps_cell *cell = ps_list_at(stack, thread->bottom);
    ps_continuum_hand_over(&thread->explorer.continuum, cell);
    PS_TRY(ps_list_push(&thread->pool->waiting, cell));
    thread->bottom++;
  }
  return PS_OK;
}

// Ends the thread's task, handing over what is left of it. The lock must be held.
static ps_status end_task(ps_pool_thread *thread) {
  PS_TRY(share_cells(thread, SIZE_MAX));
  thread->explorer.worker.stack.count = thread->bottom = 0;
  thread->pool->busy_count -= thread->busy;
  thread->busy = false;
  return ps_list_move(&thread->pool->undecided, &thread->explorer.worker.undecided);
}

static ps_status take_task(ps_pool_thread *thread) {
  ps_pool *pool = thread->pool;
  ps_worker *worker = &thread->explorer.worker;
  PS_TRY(end_task(thread));
  if (pool->waiting.count == 0) return PS_OK;
  const ps_cell *cell = ps_list_top(&pool->waiting);
  PS_TRY(ps_list_push(&worker->stack, cell));
  ps_continuum_take_over(&thread->explorer.continuum, cell);
  pool->waiting.count--;
  pool->busy_count++;
  thread->busy = true;
  return PS_OK;
}

// Exchanges cells with the pool. *go_on is false when there is nothing more to do.
static ps_status check_in(ps_pool_thread *thread, bool *go_on) {
  ps_pool *pool = thread->pool;
  size_t held = thread->explorer.worker.stack.count - thread->bottom;
  pthread_mutex_lock(&pool->lock);
  ps_intake_book(thread);
  // In a trouble spot the task stays whole, so that its grain can grow.
  bool keep = held == 1 || thread->explorer.continuum.struggling;
  ps_status status = held == 0 ? take_task(thread) : share_cells(thread, keep ? 0 : 1);
  if (status == PS_OK) status = ps_list_move(&pool->undecided, &thread->explorer.worker.undecided);
  *go_on = pool->work < pool->budget && (pool->busy_count > 0 || pool->waiting.count > 0);
  pthread_mutex_unlock(&pool->lock);
  thread->explorer.continuum.struggling = false;
  return status;
}

// A search that is resumed must get on, even if each call is too short for one of its steps.
static ps_status halve_top_cell(ps_explorer *explorer) {
  ps_worker *worker = &explorer->worker;
  const ps_cell *cell = explorer->cell;
  int narrowest = -1;
  for (int i = 0; i < worker->problem->unknown_count; i++) {
    if (worker->problem->is_real[i] || ps_side_span(cell->side[i]) == 0) continue;
    if (narrowest < 0 || ps_side_span(cell->side[i]) < ps_side_span(cell->side[narrowest]))
      narrowest = i;
  }
  if (narrowest < 0) return PS_OK;
  worker->stack.count--;
  return ps_worker_bisect(worker, cell, narrowest, &worker->stack);
}

// What an interrupted step has counted is forgotten, since its cell stays.
static ps_status step(ps_pool_thread *thread) {
  ps_worker *worker = &thread->explorer.worker;
  double before = worker->work;
  thread->height = worker->stack.count;
  ps_status status = ps_explorer_step(&thread->explorer);
  thread->height = 0;
  if (status == PS_INTERRUPTED && thread->pool->is_saved && worker->work >= 2 * before)
    ps_pool_fail(thread->pool, halve_top_cell(&thread->explorer));
  if (!thread->pool->only_counts) return status;
  ps_intake_count(thread);
  if (status == PS_OK) thread->tally += thread->running_tally;
  thread->running_tally = 0;
  return status;
}

static ps_status work(ps_pool_thread *thread) {
  ps_worker *worker = &thread->explorer.worker;
  for (bool go_on = true; go_on;) {
    double until = worker->work + HANDOVER;
    while (worker->stack.count > thread->bottom && worker->work < until) PS_TRY(step(thread));
    PS_TRY(check_in(thread, &go_on));
    if (go_on && !thread->busy) ps_pool_doze();
    if (go_on) PS_TRY(ps_poll(&worker->watch));
  }
  return PS_OK;
}

static void run_thread(void *context, int number) {
  ps_pool *pool = context;
  if (number == 0) {
    note_ending(pool, work(&pool->caller));
    return;
  }
  ps_pool_thread thread = {.pool = pool};
  pthread_mutex_lock(&pool->lock);
  pool->helpers[number] = &thread;
  pthread_mutex_unlock(&pool->lock);
  ps_status status = init_thread(&thread, pool, (ps_watch){helper_should_stop, &thread});
  note_ending(pool, status == PS_OK ? work(&thread) : status);
  pthread_mutex_lock(&pool->lock);
  pool->helpers[number] = NULL;
  ps_intake_book(&thread);
  status = end_task(&thread);
  if (status == PS_OK) status = ps_list_move(&pool->finds, &thread.explorer.worker.finds);
  pthread_mutex_unlock(&pool->lock);
  ps_pool_fail(pool, status);
  ps_explorer_free(&thread.explorer);
}

bool ps_pool_has_cells(const ps_pool *pool) {
  return pool->waiting.count > 0 || pool->caller.explorer.worker.stack.count > pool->caller.bottom;
}

ps_status ps_pool_settle(ps_pool *pool, ps_status status) {
  note_ending(pool, status);
  return pool->failure != PS_OK ? pool->failure : ps_intake_gather(pool);
}

ps_status ps_pool_run(ps_pool *pool, double budget) {
  const ps_search_options *options = &pool->search->options;
  // Which solutions come before such a limit would depend on the threads' timing.
  bool alone = options->max_solutions < INT64_MAX || options->max_evaluations < INT64_MAX;
  double end = pool->work + budget;
  pool->budget = ps_min(end, pool->work + WARM_UP);
  run_thread(pool, 0);
  pool->budget = end;
  if (!pool->stopping && ps_pool_has_cells(pool) && pool->work < end)
    ps_run_workers(alone ? 1 : options->threads, run_thread, pool,
                   &pool->caller.explorer.worker.watch);
  return ps_pool_settle(pool, PS_OK);
}

ps_status ps_pool_recall(ps_pool *pool) {
  pool->is_saved = false;
  if (pool->caller.pool != NULL) PS_TRY(end_task(&pool->caller));
  if (pool->failure != PS_OK) {
    pool->search->found += pool->tally + pool->caller.tally;
    pool->tally = pool->caller.tally = 0;
    PS_TRY(ps_list_move(&pool->finds, &pool->caller.explorer.worker.finds));
    PS_TRY(ps_intake_set_aside(pool, &pool->finds, &pool->missed));
  }
  return ps_list_move(&pool->waiting, &pool->missed);
}
