// NOLINTNEXTLINE(bugprone-reserved-identifier): it makes libc declare sched_getaffinity
#define _GNU_SOURCE
#include "base/threads.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

typedef struct {
  void (*work)(void *context, int worker);
  void *context;
  pthread_mutex_t lock;
  pthread_cond_t one_finished;
  int started, finished;
} thread_group;

int ps_processor_count(void) {
  long count = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
  cpu_set_t allowed; // by taskset, a batch system or a container
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) count = CPU_COUNT(&allowed);
#endif
  return count < 1 ? 1 : count > PS_MAX_THREADS ? PS_MAX_THREADS : (int)count;
}

double ps_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void *run_worker(void *argument) {
  thread_group *team = argument;
  pthread_mutex_lock(&team->lock);
  int worker = ++team->started;
  pthread_mutex_unlock(&team->lock);

  team->work(team->context, worker);

  pthread_mutex_lock(&team->lock);
  team->finished++;
  pthread_cond_signal(&team->one_finished);
  pthread_mutex_unlock(&team->lock);
  return NULL;
}

// Waits for up to 20 ms.
static bool all_finished(thread_group *team, int helpers) {
  struct timespec deadline;
  clock_gettime(CLOCK_REALTIME, &deadline);
  long nanoseconds = deadline.tv_nsec + 20000000;
  deadline.tv_sec += nanoseconds / 1000000000;
  deadline.tv_nsec = nanoseconds % 1000000000;

  pthread_mutex_lock(&team->lock);
  if (team->finished < helpers) pthread_cond_timedwait(&team->one_finished, &team->lock, &deadline);
  bool done = team->finished == helpers;
  pthread_mutex_unlock(&team->lock);
  return done;
}

// The thread inherits a full mask, so the host's signal handlers stay on the host's threads.
static bool start_thread(pthread_t *thread, void *(*run)(void *), void *argument) {
  sigset_t everything, before;
  sigfillset(&everything);
  pthread_sigmask(SIG_SETMASK, &everything, &before);
  bool started = pthread_create(thread, NULL, run, argument) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return started;
}

void ps_run_workers(int count, void (*work)(void *context, int worker), void *context,
                    const ps_watch *waiting) {
  if (count <= 1) {
    work(context, 0);
    return;
  }
  thread_group team = {work, context, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0, 0};
  pthread_t threads[PS_MAX_THREADS];
  int helpers = 0;
  while (helpers + 1 < count && helpers + 1 < PS_MAX_THREADS &&
         start_thread(&threads[helpers], run_worker, &team))
    helpers++;

  work(context, 0);
  while (!all_finished(&team, helpers)) (void)ps_poll(waiting);
  for (int i = 0; i < helpers; i++) pthread_join(threads[i], NULL);
}

// Freed by whichever of its two threads lets go of it last.
typedef struct {
  thread_group group;
  void (*work)(void *context);
  atomic_int holders;
  max_align_t context[];
} side_job;

static void do_side_job(void *job, int worker) {
  (void)worker;
  ((side_job *)job)->work(((side_job *)job)->context);
}

static void let_go(side_job *job) {
  if (atomic_fetch_sub(&job->holders, 1) == 1) free(job);
}

static void *run_side_job(void *job) {
  run_worker(&((side_job *)job)->group);
  let_go(job);
  return NULL;
}

ps_status ps_run_aside(void (*work)(void *context), void *context, size_t size,
                       const ps_watch *watch) {
  side_job *job = malloc(sizeof *job + size);
  if (job == NULL) return PS_NO_MEMORY;
  job->group =
      (thread_group){do_side_job, job, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0, 0};
  job->work = work;
  atomic_init(&job->holders, 2);
  memcpy(job->context, context, size);
  pthread_t thread;
  if (!start_thread(&thread, run_side_job, job)) {
    free(job);
    return PS_NO_MEMORY;
  }
  ps_status status = PS_OK;
  while (status == PS_OK && !all_finished(&job->group, 1)) status = ps_poll(watch);
  if (status == PS_OK) {
    pthread_join(thread, NULL);
    memcpy(context, job->context, size);
  } else {
    pthread_detach(thread);
  }
  let_go(job);
  return status;
}
