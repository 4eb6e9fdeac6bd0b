#include "solve/complete/crew.h"

#include <time.h>

#include "base/threads.h"
#include "solve/complete/region.h"

// In estimated nanoseconds: between handovers, and before threads are worth starting.
#define HANDOVER 1e6
#define WARM_UP 3e6

static void note_failure(ps_crew *crew, ps_status status) {
  if (status == PS_OK) return;
  pthread_mutex_lock(&crew->lock);
  if (crew->failure == PS_OK) crew->failure = status;
  pthread_mutex_unlock(&crew->lock);
  crew->stopping = true;
}

// The watches interrupt a worker for failures and limits alike, having noted the failures.
static void note_ending(ps_crew *crew, ps_status status) {
  if (status != PS_INTERRUPTED) note_failure(crew, status);
}

// Adds a hand's counts to the crew's. The lock must be held.
static void book(ps_hand *hand) {
  ps_crew *crew = hand->crew;
  ps_worker *worker = &hand->explorer.worker;
  crew->unbooked.evaluations += worker->evaluations;
  crew->unbooked.starts += worker->starts;
  crew->unbooked.iterations += worker->iterations;
  worker->allowance -= worker->evaluations;
  worker->evaluations = worker->starts = worker->iterations = 0;
  crew->share_done += hand->explorer.share_done;
  hand->explorer.share_done = 0;
  crew->work += worker->work - hand->work_booked;
  hand->work_booked = worker->work;
}

static bool hand_should_stop(void *context) {
  ps_hand *hand = context;
  ps_crew *crew = hand->crew;
  ps_pile *finds = &hand->explorer.worker.finds;
  if (finds->count > 0) {
    pthread_mutex_lock(&crew->lock);
    ps_status status = ps_pile_move(&crew->finds, finds);
    pthread_mutex_unlock(&crew->lock);
    note_failure(crew, status);
  }
  return crew->stopping;
}

// Brings the search up to date with what the whole crew has done.
static ps_status gather(ps_crew *crew, double *share_done) {
  ps_search *search = crew->search;
  ps_worker *own = &crew->foreman.explorer.worker;
  pthread_mutex_lock(&crew->lock);
  book(&crew->foreman);
  search->stats.evaluations += crew->unbooked.evaluations;
  search->stats.starts += crew->unbooked.starts;
  search->stats.iterations += crew->unbooked.iterations;
  crew->unbooked = (ps_stats){0};
  *share_done = ps_min(crew->share_done, 1);
  ps_status status = ps_pile_move(&own->finds, &crew->finds);
  pthread_mutex_unlock(&crew->lock);
  own->allowance = search->options.max_evaluations - search->stats.evaluations;
  return status == PS_OK ? ps_ledger_enter(&crew->ledger, &own->finds) : status;
}

// Only the calling thread may touch the search or the script, so its watch does all of that.
static bool foreman_should_stop(void *context) {
  ps_crew *crew = context;
  if (crew->stopping) return true;
  double share_done;
  ps_status status = gather(crew, &share_done);
  if (status == PS_OK) status = ps_search_poll(crew->search, share_done);
  note_failure(crew, status);
  if (ps_search_is_over(crew->search)) crew->stopping = true;
  return crew->stopping;
}

static ps_status init_hand(ps_hand *hand, ps_crew *crew, ps_watch watch) {
  hand->crew = crew;
  return ps_explorer_init(&hand->explorer, crew->search->problem, &crew->region, &crew->shapes,
                          watch);
}

ps_status ps_crew_init(ps_crew *crew, ps_search *search) {
  const ps_problem *problem = search->problem;
  crew->search = search;
  crew->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  crew->region = crew->waiting = crew->undecided = crew->missed =
      ps_empty_pile(ps_cell_size(problem));
  crew->finds = ps_empty_pile(ps_find_size(problem));
  crew->ledger = ps_empty_ledger(search, &crew->missed);
  PS_TRY(ps_region_cells(problem, search->options.shard, search->options.shards, &crew->region));
  PS_TRY(ps_pile_copy(&crew->waiting, &crew->region));
  PS_TRY(ps_shapes_find(&crew->shapes, problem, search->options.watch));
  return init_hand(&crew->foreman, crew, (ps_watch){foreman_should_stop, crew});
}

void ps_crew_free(ps_crew *crew) {
  ps_explorer_free(&crew->foreman.explorer);
  ps_ledger_free(&crew->ledger);
  ps_shapes_free(&crew->shapes);
  ps_pile *piles[] = {&crew->region, &crew->missed, &crew->waiting, &crew->undecided, &crew->finds};
  for (size_t i = 0; i < sizeof piles / sizeof *piles; i++) ps_pile_free(piles[i]);
}

// Puts up to `count` cells from the bottom of the stack up for others. The lock must be held.
static ps_status hand_over(ps_hand *hand, size_t count) {
  ps_pile *stack = &hand->explorer.worker.stack;
  for (; count > 0 && hand->bottom < stack->count; count--) {
    ps_cell *cell = ps_pile_at(stack, hand->bottom);
    cell->grain = hand->explorer.continuum.grain;
    PS_TRY(ps_pile_push(&hand->crew->waiting, cell));
    hand->bottom++;
  }
  return PS_OK;
}

// Ends the hand's task, handing over what is left of it. The lock must be held.
static ps_status clock_off(ps_hand *hand) {
  PS_TRY(hand_over(hand, SIZE_MAX));
  hand->explorer.worker.stack.count = hand->bottom = 0;
  hand->crew->busy_count -= hand->busy;
  hand->busy = false;
  return ps_pile_move(&hand->crew->undecided, &hand->explorer.worker.undecided);
}

static ps_status take_task(ps_hand *hand) {
  ps_crew *crew = hand->crew;
  ps_worker *worker = &hand->explorer.worker;
  PS_TRY(clock_off(hand));
  if (crew->waiting.count == 0) return PS_OK;
  const ps_cell *cell = ps_pile_top(&crew->waiting);
  PS_TRY(ps_pile_push(&worker->stack, cell));
  ps_continuum_restart(&hand->explorer.continuum, cell->grain);
  crew->waiting.count--;
  crew->busy_count++;
  hand->busy = true;
  return PS_OK;
}

// Exchanges cells with the crew. *go_on is false when there is nothing more to do.
static ps_status check_in(ps_hand *hand, bool *go_on) {
  ps_crew *crew = hand->crew;
  size_t held = hand->explorer.worker.stack.count - hand->bottom;
  pthread_mutex_lock(&crew->lock);
  book(hand);
  // In a trouble spot the task stays whole, so that its grain can grow.
  bool keep = held == 1 || hand->explorer.continuum.struggling;
  ps_status status = held == 0 ? take_task(hand) : hand_over(hand, keep ? 0 : 1);
  *go_on = crew->work < crew->budget && (crew->busy_count > 0 || crew->waiting.count > 0);
  pthread_mutex_unlock(&crew->lock);
  hand->explorer.continuum.struggling = false;
  return status;
}

static ps_status work(ps_hand *hand) {
  ps_worker *worker = &hand->explorer.worker;
  for (bool go_on = true; go_on;) {
    double until = worker->work + HANDOVER;
    while (worker->stack.count > hand->bottom && worker->work < until)
      PS_TRY(ps_explorer_step(&hand->explorer));
    PS_TRY(check_in(hand, &go_on));
    if (go_on && !hand->busy) nanosleep(&(struct timespec){0, 100000}, NULL);
    if (go_on) PS_TRY(ps_poll(&worker->watch));
  }
  return PS_OK;
}

static void run_hand(void *context, int number) {
  ps_crew *crew = context;
  if (number == 0) {
    note_ending(crew, work(&crew->foreman));
    return;
  }
  ps_hand hand = {0};
  ps_status status = init_hand(&hand, crew, (ps_watch){hand_should_stop, &hand});
  note_ending(crew, status == PS_OK ? work(&hand) : status);
  pthread_mutex_lock(&crew->lock);
  book(&hand);
  status = clock_off(&hand);
  pthread_mutex_unlock(&crew->lock);
  note_failure(crew, status);
  ps_explorer_free(&hand.explorer);
}

bool ps_crew_has_cells(const ps_crew *crew) {
  return crew->waiting.count > 0 ||
         crew->foreman.explorer.worker.stack.count > crew->foreman.bottom;
}

ps_status ps_crew_settle(ps_crew *crew, ps_status status) {
  double share_done;
  note_ending(crew, status);
  return crew->failure != PS_OK ? crew->failure : gather(crew, &share_done);
}

ps_status ps_crew_run(ps_crew *crew, double budget) {
  const ps_search_options *options = &crew->search->options;
  // Which solutions come before such a limit would depend on the threads' timing.
  bool alone = options->max_solutions < INT64_MAX || options->max_evaluations < INT64_MAX;
  double end = crew->work + budget;
  crew->budget = ps_min(end, crew->work + WARM_UP);
  run_hand(crew, 0);
  crew->budget = end;
  if (!crew->stopping && ps_crew_has_cells(crew) && crew->work < end)
    ps_run_workers(alone ? 1 : options->threads, run_hand, crew,
                   &crew->foreman.explorer.worker.watch);
  return ps_crew_settle(crew, PS_OK);
}

ps_status ps_crew_disband(ps_crew *crew) { return clock_off(&crew->foreman); }
