// Heap arrays whose sizes cannot overflow. Release them with free().
#ifndef PS_BASE_MEMORY_H
#define PS_BASE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

#include "base/status.h"

// `count` zeroed items, or NULL. A count of 0 succeeds.
#define PS_NEW(type, count) ((type *)ps_allocate(count, sizeof(type)))
void *ps_allocate(size_t count, size_t item_size);

// Makes room for `needed` items in a growing array. After a failure the array is as it was.
#define PS_RESERVE(items, capacity, needed)                                                        \
  ps_reserve(&(items), &(capacity), needed, sizeof *(items))
ps_status ps_reserve(void *address_of_items, size_t *capacity, size_t needed, size_t item_size);

// For a fresh block that will be used whole. Touching it first costs more than most of what is then
// done with it, unless its pages are large.
void ps_ask_for_large_pages(void *block, size_t bytes);

#endif
