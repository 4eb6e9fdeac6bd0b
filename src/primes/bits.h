// Counting and finding the set bits of a word.
#ifndef PS_PRIMES_BITS_H
#define PS_PRIMES_BITS_H

#include <stdint.h>

#define PS_EACH_BYTE UINT64_C(0x0101010101010101)

// Byte k of the result counts the set bits of bytes 0 to k.
static inline uint64_t ps_running_bit_counts(uint64_t word) {
  word -= word >> 1 & 0x55 * PS_EACH_BYTE;
  word = (word & 0x33 * PS_EACH_BYTE) + (word >> 2 & 0x33 * PS_EACH_BYTE);
  return ((word + (word >> 4)) & 0x0f * PS_EACH_BYTE) * PS_EACH_BYTE;
}

// Compilers turn this into one instruction where they may. Elsewhere it beats their library call.
static inline int ps_count_bits(uint64_t word) { return (int)(ps_running_bit_counts(word) >> 56); }

// The word must not be 0.
static inline int ps_lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
static inline int ps_highest_bit(uint64_t word) { return 63 - __builtin_clzll(word); }

// How many bytes are at most n, where all of them and n are below 128.
static inline int ps_bytes_at_most(uint64_t bytes, int n) {
  uint64_t flags = ((uint64_t)(n | 0x80) * PS_EACH_BYTE - bytes) >> 7 & PS_EACH_BYTE;
  return (int)(flags * PS_EACH_BYTE >> 56);
}

// The position of the set bit that has n set bits below it, found without a branch.
static inline int ps_select_bit(uint64_t word, int n) {
  uint64_t counts = ps_running_bit_counts(word);
  int shift = 8 * ps_bytes_at_most(counts, n);
  n -= (int)(counts << 8 >> shift & 0xff);
  uint64_t one_per_byte = (word >> shift & 0xff) * PS_EACH_BYTE & UINT64_C(0x8040201008040201);
  uint64_t flags = (one_per_byte + 0x7f * PS_EACH_BYTE) >> 7 & PS_EACH_BYTE;
  return shift + ps_bytes_at_most(flags * PS_EACH_BYTE, n);
}

#endif
