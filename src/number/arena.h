// Memory that is taken piece by piece and given back all at once.
#ifndef PS_NUMBER_ARENA_H
#define PS_NUMBER_ARENA_H

#include <stdbool.h>
#include <stddef.h>

// Starts zeroed. Once memory runs out `failed` is set, and results are harmless but meaningless.
typedef struct {
  struct ps_arena_block *newest;
  size_t used, total; // bytes: of the newest block, and of all
  bool failed;
} ps_arena;

void *ps_arena_take(ps_arena *arena, size_t bytes); // zeroed, or NULL
void ps_arena_empty(ps_arena *arena);               // keeps one block for reuse
void ps_arena_free(ps_arena *arena);

#endif
