// Runs one function on several threads, and joins them all before returning.
#ifndef PS_BASE_THREADS_H
#define PS_BASE_THREADS_H

#include "base/watch.h"

enum { PS_MAX_THREADS = 256 };

// The processors online, at most PS_MAX_THREADS.
int ps_processor_count(void);

// Calls work(context, worker) for worker = 0 .. count - 1; worker 0 is the calling thread.
// A thread that cannot be started is left out, so workers must draw their work from a common
// supply. Once worker 0 is done, `waiting` (or NULL) is polled until the others are too: its
// answer is ignored, so it must itself tell them to stop.
void ps_run_workers(int count, void (*work)(void *context, int worker), void *context,
                    const ps_watch *waiting);

// Seconds on a clock that never goes back.
double ps_seconds(void);

#endif
