#include "solve/complete/cell.h"

#include <string.h>

#include "base/memory.h"

static ps_status make_room(ps_pile *pile, size_t count) {
  if (count <= pile->capacity) return PS_OK;
  return ps_reserve(&pile->bytes, &pile->capacity, count, pile->record_size);
}

ps_status ps_pile_push(ps_pile *pile, const void *record) {
  PS_TRY(make_room(pile, pile->count + 1));
  void *place = ps_pile_at(pile, pile->count++);
  if (record != NULL)
    memcpy(place, record, pile->record_size);
  else
    memset(place, 0, pile->record_size);
  return PS_OK;
}

ps_status ps_pile_copy(ps_pile *to, const ps_pile *from) {
  if (from->count == 0) return PS_OK;
  PS_TRY(make_room(to, to->count + from->count));
  memcpy(ps_pile_at(to, to->count), from->bytes, from->count * from->record_size);
  to->count += from->count;
  return PS_OK;
}

ps_status ps_pile_move(ps_pile *to, ps_pile *from) {
  PS_TRY(ps_pile_copy(to, from));
  from->count = 0;
  return PS_OK;
}

void ps_pile_free(ps_pile *pile) {
  free(pile->bytes);
  *pile = ps_empty_pile(pile->record_size);
}
