// A small seeded generator (SplitMix64), so that searches repeat on every machine.
#ifndef PS_BASE_RANDOM_H
#define PS_BASE_RANDOM_H

#include <stdint.h>

static inline uint64_t ps_random_bits(uint64_t *state) {
  uint64_t z = *state += 0x9E3779B97F4A7C15U;
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
  return z ^ (z >> 31);
}

// In [0, 1).
static inline double ps_bits_to_fraction(uint64_t bits) { return (double)(bits >> 11) * 0x1p-53; }
static inline double ps_random(uint64_t *state) {
  return ps_bits_to_fraction(ps_random_bits(state));
}

// Between 1/2 and 1 in size, of either sign: one component of a direction.
static inline double ps_random_component(uint64_t *state) {
  double u = ps_random(state);
  return u < 0.5 ? u - 1 : u;
}

#endif
