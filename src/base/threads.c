#include "base/threads.h"

#include <pthread.h>
#include <signal.h>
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
  long online = sysconf(_SC_NPROCESSORS_ONLN);
  return online < 1 ? 1 : online > PS_MAX_THREADS ? PS_MAX_THREADS : (int)online;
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

void ps_run_workers(int count, void (*work)(void *context, int worker), void *context,
                    const ps_watch *waiting) {
  if (count <= 1) {
    work(context, 0);
    return;
  }
  thread_group team = {work, context, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0, 0};
  pthread_t threads[PS_MAX_THREADS];
  int helpers = 0;

  // Helpers inherit a full mask, so the host's signal handlers stay on the host's threads.
  sigset_t everything, before;
  sigfillset(&everything);
  pthread_sigmask(SIG_SETMASK, &everything, &before);
  while (helpers + 1 < count && helpers + 1 < PS_MAX_THREADS &&
         pthread_create(&threads[helpers], NULL, run_worker, &team) == 0)
    helpers++;
  pthread_sigmask(SIG_SETMASK, &before, NULL);

  work(context, 0);
  while (!all_finished(&team, helpers)) (void)ps_poll(waiting);
  for (int i = 0; i < helpers; i++) pthread_join(threads[i], NULL);
}
