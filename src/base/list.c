#include "base/list.h"

#include <string.h>

#include "base/memory.h"

static ps_status make_room(ps_list *list, size_t count) {
  if (count <= list->capacity) return PS_OK;
  return ps_reserve(&list->bytes, &list->capacity, count, list->record_size);
}

ps_status ps_list_push(ps_list *list, const void *record) {
  PS_TRY(make_room(list, list->count + 1));
  void *place = ps_list_at(list, list->count++);
  if (record != NULL)
    memcpy(place, record, list->record_size);
  else
    memset(place, 0, list->record_size);
  return PS_OK;
}

ps_status ps_list_copy(ps_list *to, const ps_list *from) {
  if (from->count == 0) return PS_OK;
  PS_TRY(make_room(to, to->count + from->count));
  memcpy(ps_list_at(to, to->count), from->bytes, from->count * from->record_size);
  to->count += from->count;
  return PS_OK;
}

ps_status ps_list_move(ps_list *to, ps_list *from) {
  PS_TRY(ps_list_copy(to, from));
  from->count = 0;
  return PS_OK;
}

void ps_list_free(ps_list *list) {
  free(list->bytes);
  *list = ps_empty_list(list->record_size);
}
