// CRC-32, as in zlib and PNG.
#ifndef PS_SOLVE_CHECKPOINT_CHECKSUM_H
#define PS_SOLVE_CHECKPOINT_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint32_t step[8][256]; // for a byte that is followed by so many more
} ps_checksum_table;

void ps_checksum_prepare(ps_checksum_table *table);

// `sum` is that of the bytes before these, or 0.
uint32_t ps_checksum(const ps_checksum_table *table, uint32_t sum, const char *bytes, size_t size);

#endif
