// Crosses residues off a wheel, with a row of bits for each of its offsets.
#ifndef PS_SOLVE_COMPLETE_SCAN_BIT_SIEVE_H
#define PS_SOLVE_COMPLETE_SCAN_BIT_SIEVE_H

#include "solve/complete/scan/wheel.h"

enum {
  PS_SIEVE_ROWS = 64,       // the most offsets that the wheel may have
  PS_SIEVE_TURNS = 1 << 18, // in a segment: a row then fits the first cache
};

// Starts zeroed.
typedef struct {
  const ps_wheel *wheel;
  bool avx2;
  ps_list moduli, roots;
  uint64_t *bits;
  size_t capacity;
  uint64_t first_turn; // of the segment
  size_t words, word;  // in each of its rows, and the next to be read
  uint64_t pending;    // the turns of the word before that which are still to be read
  double work;         // nanoseconds, for the caller to take over
} ps_bit_sieve;

void ps_bit_sieve_reset(ps_bit_sieve *sieve, const ps_wheel *wheel, bool avx2);
void ps_bit_sieve_free(ps_bit_sieve *sieve);

// Bans the offsets with these residues. The modulus must be prime to the wheel's period, and that
// must not change afterwards.
ps_status ps_bit_sieve_ban(ps_bit_sieve *sieve, uint32_t modulus, const uint32_t *residues,
                           int count);

// Sieves the next segment. *more is false if there is none.
ps_status ps_bit_sieve_advance(ps_bit_sieve *sieve, bool *more);

// Gives the next survivors of the segment, rising, or 0 at its end. room >= PS_SIEVE_ROWS.
int ps_bit_sieve_read(ps_bit_sieve *sieve, int64_t *values, int room);

#endif
