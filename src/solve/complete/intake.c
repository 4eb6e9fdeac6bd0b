#include "solve/complete/intake.h"

#include <time.h>

#include "solve/complete/region.h"

enum { BACKLOG = 1 << 16 }; // of finds: a few megabytes
enum { DOZE = 100000 }; // nanoseconds: a tenth of the time between a thread's visits to the pool

void ps_pool_fail(ps_pool *pool, ps_status status) {
  if (status == PS_OK) return;
  pthread_mutex_lock(&pool->lock);
  // After any other failure than an interruption, cells may have been lost.
  if (pool->failure == PS_OK || (pool->failure == PS_INTERRUPTED && status == PS_NO_MEMORY))
    pool->failure = status;
  pthread_mutex_unlock(&pool->lock);
  pool->stopping = true;
}

void ps_pool_doze(void) { nanosleep(&(struct timespec){0, DOZE}, NULL); }

void ps_intake_count(ps_pool_thread *thread) {
  ps_list *finds = &thread->explorer.worker.finds;
  for (size_t i = 0; i < finds->count; i++)
    thread->probable |= ((const ps_find *)ps_list_at(finds, i))->evidence.probable;
  thread->running_tally += (int64_t)finds->count;
  finds->count = 0;
}

void ps_intake_book(ps_pool_thread *thread) {
  ps_pool *pool = thread->pool;
  ps_worker *worker = &thread->explorer.worker;
  pool->tally += thread->tally;
  pool->counted += thread->tally;
  // One by one, the count will never pass the limit of its type.
  worker->tally =
      pool->only_counts && pool->counted < INT64_MAX / 2 ? &thread->running_tally : NULL;
  pool->probable |= thread->probable;
  thread->tally = 0;
  pool->unbooked.evaluations += worker->evaluations;
  pool->unbooked.starts += worker->starts;
  pool->unbooked.iterations += worker->iterations;
  worker->allowance -= worker->evaluations;
  worker->evaluations = worker->starts = worker->iterations = 0;
  pool->share_done += thread->explorer.share_done;
  thread->explorer.share_done = 0;
  pool->work += worker->work - thread->work_booked;
  thread->work_booked = worker->work;
}

void ps_intake_deliver(ps_pool_thread *thread) {
  ps_pool *pool = thread->pool;
  ps_list *finds = &thread->explorer.worker.finds;
  if (pool->only_counts) ps_intake_count(thread);
  for (bool waits = finds->count > 0 || pool->pausing; waits;) {
    pthread_mutex_lock(&pool->lock);
    ps_status status = pool->finds.count < BACKLOG ? ps_list_move(&pool->finds, finds) : PS_OK;
    waits = thread->is_parked = pool->pausing || (finds->count > 0 && !pool->stopping);
    pthread_mutex_unlock(&pool->lock);
    ps_pool_fail(pool, status);
    if (waits) ps_pool_doze();
  }
}

ps_status ps_intake_set_aside(ps_pool *pool, ps_list *finds, ps_list *cells) {
  ps_outcome outcome = pool->search->outcome;
  pool->search->outcome = PS_STOPPED;
  pool->collector.missed = cells;
  ps_status status = ps_collector_enter(&pool->collector, finds);
  pool->collector.missed = &pool->missed;
  pool->search->outcome = outcome;
  return status;
}

static bool calls_script(const ps_pool *pool) {
  return pool->search->options.where != NULL || pool->search->options.on_solution != NULL;
}

void ps_intake_restore_cells(ps_pool *pool, ps_list *left, ps_list *undecided) {
  if (pool->simplified == NULL) return;
  for (size_t k = 0; k < left->count; k++) ps_restore_cell(pool->simplified, ps_list_at(left, k));
  for (size_t k = 0; k < undecided->count; k++)
    ps_restore_tightly(pool->simplified, ps_list_at(undecided, k));
}

// Fills in the unknowns that were substituted. A find that leaves one in doubt becomes undecided.
static ps_status restore_finds(ps_pool *pool, ps_list *finds) {
  for (size_t k = 0; pool->simplified != NULL && k < finds->count;) {
    ps_find *find = ps_list_at(finds, k);
    bool known;
    PS_TRY(ps_restore_point(pool->simplified, find->x, &known));
    k += known;
    if (known) continue;
    PS_TRY(ps_add_point(pool->problem, find->x, &pool->search->unsettled));
    ps_restore_tightly(pool->simplified, ps_list_top(&pool->search->unsettled));
    memmove(find, ps_list_top(finds), finds->record_size);
    finds->count--;
  }
  return PS_OK;
}

// Whether finds can go into the search in the middle of a save. If not, they are saved as cells.
static bool can_enter_at_once(const ps_pool *pool) {
  return !calls_script(pool) && pool->simplified == NULL;
}

// Returns with the lock held.
static void await_parking(ps_pool *pool) {
  for (;; ps_pool_doze()) {
    pthread_mutex_lock(&pool->lock);
    pool->pausing = true;
    int k = 0;
    while (k < PS_MAX_THREADS && (pool->helpers[k] == NULL || pool->helpers[k]->is_parked)) k++;
    if (k == PS_MAX_THREADS) return;
    pthread_mutex_unlock(&pool->lock);
  }
}

// A step under way counts as not begun: its cell is copied, and not the parts that it has pushed.
static ps_status copy_thread(ps_pool_thread *thread, ps_snapshot *snapshot) {
  ps_worker *worker = &thread->explorer.worker;
  size_t top = thread->height > 0 ? thread->height - 1 : worker->stack.count;
  for (size_t k = thread->bottom; k < top; k++)
    PS_TRY(ps_list_push(&snapshot->left, ps_list_at(&worker->stack, k)));
  if (thread->height > 0) PS_TRY(ps_list_push(&snapshot->left, thread->explorer.cell));
  snapshot->count += thread->tally;
  snapshot->probable |= thread->probable;
  PS_TRY(ps_list_move(&thread->pool->finds, &worker->finds));
  return ps_list_copy(&snapshot->left, &worker->undecided); // those since its last visit
}

// The helpers must be parked. `pending` gets the finds that have not been entered.
static ps_status copy_pool(ps_pool *pool, ps_snapshot *snapshot, ps_list *pending) {
  snapshot->count = pool->tally;
  snapshot->probable = pool->probable;
  bool is_unconcluded = pool->is_part && pool->caller.explorer.has_continuum;
  PS_TRY(ps_list_copy(is_unconcluded ? &snapshot->left : &snapshot->unsettled, &pool->undecided));
  PS_TRY(ps_list_copy(&snapshot->left, &pool->waiting));
  for (int k = 0; k < PS_MAX_THREADS; k++)
    if (pool->helpers[k] != NULL) PS_TRY(copy_thread(pool->helpers[k], snapshot));
  PS_TRY(copy_thread(&pool->caller, snapshot));
  return can_enter_at_once(pool) ? ps_list_move(pending, &pool->finds)
                                 : ps_list_copy(pending, &pool->finds);
}

// `in_hand` are finds that the caller has taken, and not yet entered.
static ps_status save(ps_pool *pool, const ps_list *in_hand) {
  ps_list none = ps_empty_list(pool->waiting.record_size);
  ps_snapshot snapshot = {.left = none, .unsettled = none};
  ps_list pending = ps_empty_list(in_hand->record_size);
  await_parking(pool);
  ps_status status = copy_pool(pool, &snapshot, &pending);
  pool->pausing = false;
  pthread_mutex_unlock(&pool->lock);

  if (status == PS_OK) status = ps_list_copy(&pending, in_hand);
  if (status == PS_OK)
    status = can_enter_at_once(pool) ? ps_collector_enter(&pool->collector, &pending)
                                     : ps_intake_set_aside(pool, &pending, &snapshot.left);
  if (status == PS_OK) status = ps_list_copy(&snapshot.left, &pool->missed);
  ps_intake_restore_cells(pool, &snapshot.left, &snapshot.unsettled);
  if (status == PS_OK) status = pool->search->save(pool->search, &snapshot);
  ps_list_free(&snapshot.left);
  ps_list_free(&snapshot.unsettled);
  ps_list_free(&pending);
  return status;
}

ps_status ps_intake_save_if_due(ps_pool *pool) {
  if (!pool->is_saved || ps_seconds() < pool->search->next_save) return PS_OK;
  return save(pool, &(ps_list){.record_size = ps_find_size(pool->problem)});
}

// The script may be slow, or raise an error, and no find may be lost to either.
static ps_status enter(ps_pool *pool, ps_list *finds) {
  ps_search *search = pool->search;
  double deadline = ps_search_deadline(search);
  ps_list rest = *finds;
  ps_status status = PS_OK;
  finds->count = 0;
  while (rest.count > 0) {
    size_t count = calls_script(pool) ? 1 : rest.count;
    double now = deadline < INFINITY || pool->is_saved ? ps_seconds() : -INFINITY;
    if (now > deadline && calls_script(pool)) {
      ps_search_end(search, PS_TIMEOUT);
      break;
    }
    if (pool->is_saved && now >= search->next_save) status = save(pool, &rest);
    ps_list some = {rest.record_size, count, count, rest.bytes};
    if (status == PS_OK) status = ps_collector_enter(&pool->collector, &some);
    if (status != PS_OK) break;
    rest.count -= count, rest.bytes += count * rest.record_size;
  }
  PS_TRY(ps_intake_set_aside(pool, &rest, &pool->missed));
  return status;
}

ps_status ps_intake_gather(ps_pool *pool) {
  ps_search *search = pool->search;
  ps_worker *own = &pool->caller.explorer.worker;
  if (pool->only_counts) ps_intake_count(&pool->caller);
  pthread_mutex_lock(&pool->lock);
  ps_intake_book(&pool->caller);
  search->found += pool->tally;
  search->probable |= pool->probable;
  pool->tally = 0;
  search->stats.evaluations += pool->unbooked.evaluations;
  search->stats.starts += pool->unbooked.starts;
  search->stats.iterations += pool->unbooked.iterations;
  pool->unbooked = (ps_stats){0};
  search->cells_in_hand = pool->undecided.count + pool->waiting.count;
  pool->share_seen = ps_min(pool->share_done, 1);
  if (pool->work > search->part_ceiling) pool->stopping = true;
  ps_status status = ps_list_move(&own->finds, &pool->finds);
  pthread_mutex_unlock(&pool->lock);
  own->allowance = search->options.max_evaluations - search->stats.evaluations;
  if (status == PS_OK) status = restore_finds(pool, &own->finds);
  return status == PS_OK ? enter(pool, &own->finds) : status;
}
