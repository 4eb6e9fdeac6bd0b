// Natural numbers of any size, immutable, in an arena that is emptied all at once.
#ifndef PS_NUMBER_NATURAL_H
#define PS_NUMBER_NATURAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Starts zeroed. Once memory runs out `failed` is set, and results are harmless but meaningless.
typedef struct {
  struct ps_arena_block *newest;
  size_t used, total; // bytes: of the newest block, and of all
  bool failed;
} ps_arena;

void *ps_arena_take(ps_arena *arena, size_t bytes); // zeroed, or NULL
void ps_arena_empty(ps_arena *arena);               // keeps one block for reuse
void ps_arena_free(ps_arena *arena);

// Least significant limb first, and no leading zero: 0 has no limbs.
typedef struct {
  const uint32_t *limbs;
  int size;
} ps_natural;

ps_natural ps_natural_from(ps_arena *arena, uint64_t value);
uint64_t ps_natural_low_bits(ps_natural a); // the lowest 64
int ps_natural_bits(ps_natural a);
int ps_natural_compare(ps_natural a, ps_natural b);
uint64_t ps_natural_modulo(ps_natural a, uint64_t modulus);
long double ps_natural_leading(ps_natural a, int *exponent); // a is nearly this * 2^exponent

ps_natural ps_natural_add(ps_arena *arena, ps_natural a, ps_natural b);
ps_natural ps_natural_subtract(ps_arena *arena, ps_natural a, ps_natural b); // a >= b
ps_natural ps_natural_multiply(ps_arena *arena, ps_natural a, ps_natural b);
ps_natural ps_natural_divide(ps_arena *arena, ps_natural a, ps_natural b); // b > 0; rounds down
ps_natural ps_natural_gcd(ps_arena *arena, ps_natural a, ps_natural b);
ps_natural ps_natural_power(ps_arena *arena, ps_natural a, uint64_t n);
ps_natural ps_natural_root(ps_arena *arena, ps_natural a, int n); // n >= 1; rounds down

#endif
