// Residues modulo a natural of any size, changed in place, for long runs of products.
#ifndef PS_NUMBER_RING_H
#define PS_NUMBER_RING_H

#include "base/watch.h"
#include "number/natural.h"

typedef enum {
  PS_RING_DIVIDING,   // an even modulus
  PS_RING_MONTGOMERY, // an element x stands for x / 2^(64 size)
  PS_RING_FOLDING,    // the modulus is 2^bits - gap, so the bits above fold onto those below
} ps_ring_kind;

// An element is an array of modulus.size limbs, below the modulus. All memory is the arena's.
typedef struct {
  ps_arena *arena;
  const ps_watch *watch;
  ps_natural modulus;
  ps_ring_kind kind;
  ps_uint128 inverse; // of an odd modulus, modulo 2^128
  int bits;
  int64_t gap;
  uint64_t *product, *spare;
  uint64_t work; // products of limbs so far, for effort that must not depend on the clock
  uint64_t next_poll;
} ps_ring;

// For a modulus above 1. After these three, see `arena->failed` before going on.
void ps_ring_open(ps_ring *ring, ps_arena *arena, ps_natural modulus, const ps_watch *watch);
uint64_t *ps_ring_element(ps_ring *ring, ps_natural value);
uint64_t *ps_ring_word(ps_ring *ring, uint64_t value);
ps_natural ps_ring_value(ps_ring *ring, const uint64_t *a);

// `to` may be an operand.
void ps_ring_copy(const ps_ring *ring, uint64_t *to, const uint64_t *a);
void ps_ring_add(const ps_ring *ring, uint64_t *to, const uint64_t *a, const uint64_t *b);
void ps_ring_subtract(const ps_ring *ring, uint64_t *to, const uint64_t *a, const uint64_t *b);
void ps_ring_multiply(ps_ring *ring, uint64_t *to, const uint64_t *a, const uint64_t *b);
bool ps_ring_equal(const ps_ring *ring, const uint64_t *a, const uint64_t *b);

ps_status ps_ring_poll(ps_ring *ring); // asks the watch only now and then
ps_status ps_ring_power(ps_ring *ring, ps_natural base, ps_natural exponent, uint64_t **power);

#endif
