// A run of consecutive primes, laid out for look-ups in constant time by index and by value.
// It costs 2 bytes a prime and 1 bit a number, so that much of it stays in the processor's cache.
#ifndef PS_PRIMES_TABLE_H
#define PS_PRIMES_TABLE_H

#include "primes/bits.h"
#include "primes/sieve.h"

// The stretch from p(index) = prime to p(index + 1) = prime + length. All three are whole.
typedef struct {
  double index, prime, length;
} ps_gap;

// All that a look-up by value needs to know about 128 numbers, in a quarter of a cache line.
typedef struct {
  uint64_t bits;  // bit k: whether the block's odd number k is prime
  uint32_t rank;  // the table's primes before the block
  int16_t before; // the last of those, and the first prime after the block,
  int16_t after;  // as positions like k
} ps_block;

enum { PS_BASE_STEP = 256 };

// A copy of this struct stays valid while the original grows. All zero is an empty table.
typedef struct {
  void *storage;
  uint16_t *low_bits; // of each offset, p(first + rank) - origin
  uint32_t *bases;    // the whole offset, for every PS_BASE_STEP-th rank
  ps_block *blocks;
  int64_t first, origin;
  size_t count;
  double x_begin, x_end, y_begin, y_end; // the half-open ranges that it answers for
} ps_table;

// Makes room for `count` primes from p(first) = prime up to `last`, less than 2^31 apart.
// Pages are touched only as it fills. Free it even after a failure.
ps_status ps_table_create(ps_table *table, int64_t first, int64_t prime, int64_t last,
                          size_t count);
void ps_table_free(ps_table *table);

// A ps_prime_sink for the primes that come next, p(first) at first.
ps_status ps_table_append(void *table, const int64_t *primes, size_t count);

static inline bool ps_table_has_index(const ps_table *table, double x) {
  return x >= table->x_begin && x < table->x_end;
}

static inline bool ps_table_has_value(const ps_table *table, double y) {
  return y >= table->y_begin && y < table->y_end;
}

static inline uint32_t ps_table_offset(const ps_table *table, size_t rank) {
  uint32_t base = table->bases[rank / PS_BASE_STEP];
  return base + (uint16_t)(table->low_bits[rank] - base);
}

// Starts fetching what ps_table_gap_at will need for x, if the table has it.
static inline __attribute__((always_inline)) void ps_table_prefetch(const ps_table *table,
                                                                    double x) {
  if (ps_table_has_index(table, x)) __builtin_prefetch(&table->low_bits[(int64_t)x - table->first]);
}

// The gap with index <= x < index + 1.
static inline ps_gap ps_table_gap_at(const ps_table *table, double x) {
  int64_t index = (int64_t)x;
  size_t rank = (size_t)(index - table->first);
  return (ps_gap){(double)index, (double)(table->origin + ps_table_offset(table, rank)),
                  (uint16_t)(table->low_bits[rank + 1] - table->low_bits[rank])};
}

// The gap that holds origin + offset, with its index and prime counted from first and origin.
typedef struct {
  int32_t rank, offset, length;
} ps_table_entry;

static inline ps_table_entry ps_table_search(const ps_table *table, uint32_t offset) {
  const ps_block *block = &table->blocks[(offset - 1) / 128];
  int k = (int)((offset - 1) % 128 / 2);
  uint64_t below = block->bits & UINT64_MAX >> (63 - k), above = block->bits ^ below;
  // Masks, since branches here would be mispredicted one time in five.
  int lower = ps_highest_bit(below | 1) + (block->before & -(below == 0));
  int upper = ps_lowest_bit(above | UINT64_C(1) << 63) + ((block->after - 63) & -(above == 0));
  return (ps_table_entry){(int32_t)block->rank + ps_count_bits(below) - 1,
                          (int32_t)((offset - 1) & ~127U) + 2 * lower + 1, 2 * (upper - lower)};
}

// The gap with prime <= y < prime + length.
static inline ps_gap ps_table_gap_around(const ps_table *table, double y) {
  ps_table_entry entry = ps_table_search(table, (uint32_t)((int64_t)y - table->origin));
  return (ps_gap){(double)(table->first + entry.rank), (double)(table->origin + entry.offset),
                  entry.length};
}

#endif
