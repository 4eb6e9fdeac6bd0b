#include "primes/table.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 1 << 21 };

ps_status ps_table_create(ps_table *table, int64_t first, int64_t prime, int64_t last,
                          size_t count) {
  *table = (ps_table){.first = first, .origin = (prime - 1) & ~INT64_C(1)};
  size_t blocks = (size_t)((last - table->origin) / 128 + 1), bases = count / PS_BASE_STEP + 1;
  size_t bytes = blocks * sizeof(ps_block) + bases * sizeof(uint32_t) + count * sizeof(uint16_t);
  size_t page = bytes < HUGE_PAGE ? sizeof(ps_block) : HUGE_PAGE;
  char *storage = table->storage = malloc(page + bytes);
  if (storage == NULL) return PS_NO_MEMORY;
  storage += -(uintptr_t)storage % page;
#ifdef MADV_HUGEPAGE // random look-ups otherwise wait for the page tables
  if (page == HUGE_PAGE) madvise(storage, bytes, MADV_HUGEPAGE);
#endif
  table->blocks = (void *)storage;
  table->bases = (void *)(table->blocks + blocks);
  table->low_bits = (void *)(table->bases + bases);
  table->blocks[0] = (ps_block){0};
  // The splines are straight up to p(2) = 3, and 2 merely borrows the bit of 1.
  table->x_begin = (double)first;
  table->y_begin = prime < 3 ? 3 : (double)prime;
  return PS_OK;
}

void ps_table_free(ps_table *table) {
  free(table->storage);
  *table = (ps_table){0};
}

// Only the block of the last prime is still written to, and y_end keeps readers out of it.
ps_status ps_table_append(void *context, const int64_t *primes, size_t count) {
  ps_table *table = context;
  size_t rank = table->count;
  int32_t previous = rank > 0 ? (int32_t)(ps_table_offset(table, rank - 1) - 1) / 2 : 0;
  for (size_t i = 0; i < count; i++, rank++) {
    uint32_t offset = (uint32_t)(primes[i] - table->origin);
    int32_t position = (int32_t)(offset - 1) / 2;
    for (int32_t b = previous / 64; b < position / 64; b++) {
      table->blocks[b].after = (int16_t)(position - 64 * b);
      table->blocks[b + 1] = (ps_block){0, (uint32_t)rank, (int16_t)(previous - 64 * (b + 1)), 0};
    }
    table->blocks[position / 64].bits |= UINT64_C(1) << position % 64;
    table->low_bits[rank] = (uint16_t)offset;
    if (rank % PS_BASE_STEP == 0) table->bases[rank / PS_BASE_STEP] = offset;
    // The gaps would have to average 256, seven times what they do near 2^53.
    if (offset - table->bases[rank / PS_BASE_STEP] > UINT16_MAX) return PS_OUT_OF_RANGE;
    previous = position;
  }
  table->count = rank;
  table->x_end = (double)(table->first + (int64_t)rank - 1);
  table->y_end = (double)(table->origin + 2 * (previous - previous % 64));
  return PS_OK;
}
