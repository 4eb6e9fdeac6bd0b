// A growing list of records whose size is known only at run time.
#ifndef PS_BASE_LIST_H
#define PS_BASE_LIST_H

#include <stddef.h>

#include "base/status.h"

// Adding a record may move them all.
typedef struct {
  size_t record_size, count, capacity;
  char *bytes;
} ps_list;

static inline ps_list ps_empty_list(size_t record_size) {
  return (ps_list){record_size, 0, 0, NULL};
}

static inline void *ps_list_at(const ps_list *list, size_t i) {
  return list->bytes + i * list->record_size;
}

static inline void *ps_list_top(const ps_list *list) { return ps_list_at(list, list->count - 1); }

// `record` must not lie in the list. NULL adds a record of zeros.
ps_status ps_list_push(ps_list *list, const void *record);
// These add all the records, in their order.
ps_status ps_list_copy(ps_list *to, const ps_list *from);
ps_status ps_list_move(ps_list *to, ps_list *from);
void ps_list_free(ps_list *list);

#endif
