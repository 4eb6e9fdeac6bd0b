// Lets a long computation be stopped from outside, by Ctrl-C for example.
#ifndef PS_BASE_WATCH_H
#define PS_BASE_WATCH_H

#include <stdbool.h>
#include <stddef.h>

#include "base/status.h"

// A watch belongs to one thread. It may run a script's hook, which may call the module again,
// so poll it only where shared state is consistent and no lock is held.
typedef struct {
  bool (*should_stop)(void *context);
  void *context;
} ps_watch;

// A few nanoseconds when nothing is pending. NULL never stops.
static inline ps_status ps_poll(const ps_watch *watch) {
  return watch != NULL && watch->should_stop(watch->context) ? PS_INTERRUPTED : PS_OK;
}

#endif
