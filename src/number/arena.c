#include "number/arena.h"

#include <stdlib.h>
#include <string.h>

struct ps_arena_block {
  struct ps_arena_block *older;
  size_t size;
  max_align_t data[];
};

void *ps_arena_take(ps_arena *arena, size_t bytes) {
  bytes += -bytes % _Alignof(max_align_t);
  if (arena->newest == NULL || arena->used + bytes > arena->newest->size) {
    size_t size = bytes + 4096 + arena->total / 2;
    struct ps_arena_block *block = malloc(sizeof *block + size);
    if (block == NULL) {
      arena->failed = true;
      return NULL;
    }
    block->older = arena->newest;
    block->size = size;
    *arena = (ps_arena){block, 0, arena->total + size, arena->failed};
  }
  void *memory = (char *)arena->newest->data + arena->used;
  arena->used += bytes;
  return memset(memory, 0, bytes);
}

void ps_arena_empty(ps_arena *arena) {
  struct ps_arena_block *kept = arena->newest;
  while (kept != NULL && kept->older != NULL) {
    struct ps_arena_block *older = kept->older;
    kept->older = older->older;
    free(older);
  }
  *arena = (ps_arena){kept, 0, kept != NULL ? kept->size : 0, false};
}

void ps_arena_free(ps_arena *arena) {
  ps_arena_empty(arena);
  free(arena->newest);
  *arena = (ps_arena){0};
}
