// Runs a function on other threads.
#ifndef PS_BASE_THREADS_H
#define PS_BASE_THREADS_H

#include "base/watch.h"

enum { PS_MAX_THREADS = 256 };

// The processors that this process may use, at most PS_MAX_THREADS.
int ps_processor_count(void);

// Calls work(context, worker) for worker = 0 .. count - 1; worker 0 is the calling thread.
// All are joined before it returns.
// A thread that cannot be started is left out, so workers must draw their work from a common
// supply. Once worker 0 is done, `waiting` (or NULL) is polled until the others are too: its
// answer is ignored, so it must itself tell them to stop.
void ps_run_workers(int count, void (*work)(void *context, int worker), void *context,
                    const ps_watch *waiting);

// For work that cannot poll. Runs it on a fresh thread, on a copy of the `size` bytes at `context`,
// and copies them back. If the watch says stop first, the thread is left to finish by itself.
ps_status ps_run_aside(void (*work)(void *context), void *context, size_t size,
                       const ps_watch *watch);

// Seconds on a clock that never goes back.
double ps_seconds(void);

#endif
