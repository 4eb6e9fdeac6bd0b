// Where a sieve's primes go.
#ifndef PS_PRIMES_SINK_H
#define PS_PRIMES_SINK_H

#include <stdint.h>
#include <string.h>

#include "base/memory.h"

// Receives primes in rising order, a batch at a time. Any status but PS_OK ends the sieve.
typedef ps_status (*ps_prime_sink)(void *context, const int64_t *primes, size_t count);

// Starts zeroed; `items` is for free().
typedef struct {
  int64_t *items;
  size_t count, capacity;
} ps_integer_list;

// The sink whose context is a ps_integer_list.
static inline ps_status ps_append_integers(void *context, const int64_t *items, size_t count) {
  ps_integer_list *list = context;
  PS_TRY(PS_RESERVE(list->items, list->capacity, list->count + count));
  if (count > 0) memcpy(list->items + list->count, items, count * sizeof *items);
  list->count += count;
  return PS_OK;
}

#endif
