#include "base/memory.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

void *ps_allocate(size_t count, size_t item_size) {
  return calloc(count > 0 ? count : 1, item_size);
}

ps_status ps_reserve(void *address_of_items, size_t *capacity, size_t needed, size_t item_size) {
  if (needed <= *capacity) return PS_OK;
  if (needed > SIZE_MAX / 4 / item_size) return PS_NO_MEMORY;
  size_t grown = *capacity + *capacity / 2 + 8;
  if (grown < needed) grown = needed;

  void *items;
  memcpy(&items, address_of_items, sizeof items);
  items = realloc(items, grown * item_size);
  if (items == NULL) return PS_NO_MEMORY;
  memcpy(address_of_items, &items, sizeof items);
  *capacity = grown;
  return PS_OK;
}

void ps_ask_for_large_pages(void *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
  enum { LARGE_PAGE = 1 << 21 };
  size_t skipped = -(uintptr_t)block % LARGE_PAGE;
  if (bytes >= 2 * LARGE_PAGE)
    (void)madvise((char *)block + skipped, (bytes - skipped) / LARGE_PAGE * LARGE_PAGE,
                  MADV_HUGEPAGE);
#else
  (void)block, (void)bytes;
#endif
}
