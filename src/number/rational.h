// Exact fractions. Integers that fit a word, the usual case, never touch the arena.
#ifndef PS_NUMBER_RATIONAL_H
#define PS_NUMBER_RATIONAL_H

#include "number/interval.h"
#include "number/natural.h"
#include "number/residue.h"

enum { PS_MAX_BITS = 1 << 16 }; // in a numerator or a denominator

// In lowest terms.
typedef struct {
  bool negative;
  ps_natural top, bottom;
} ps_fraction;

// The integer `small`, unless `fraction` is set. Whatever fits `small` is stored there.
typedef struct {
  int64_t small;
  const ps_fraction *fraction;
} ps_rational;

static inline ps_rational ps_integer(int64_t n) { return (ps_rational){n, NULL}; }
ps_rational ps_rational_from_double(ps_arena *arena, double finite);
ps_rational ps_rational_packed(ps_arena *arena, ps_fraction a);
ps_fraction ps_rational_unpacked(ps_arena *arena, ps_rational a);

int ps_rational_sign(ps_rational a);
int ps_rational_bits(ps_rational a); // of the longer of numerator and denominator
bool ps_rational_is_whole(ps_rational a);
bool ps_rational_equal(ps_rational a, ps_rational b);
int ps_rational_compare(ps_arena *arena, ps_rational a, ps_rational b); // -1, 0 or 1
double ps_rational_value(ps_rational a);
ps_interval ps_rational_range(ps_rational a); // a single point if a is a double
uint64_t ps_rational_residue(ps_rational a);
// False if the numerator or the denominator needs more than 126 bits.
bool ps_rational_parts(ps_rational a, ps_int128 *top, ps_int128 *bottom);

ps_rational ps_rational_numerator(ps_arena *arena, ps_rational a); // with the sign
ps_rational ps_rational_denominator(ps_arena *arena, ps_rational a);
ps_rational ps_rational_floor(ps_arena *arena, ps_rational a);
ps_rational ps_rational_negated(ps_arena *arena, ps_rational a);
ps_rational ps_rational_sum(ps_arena *arena, ps_rational a, ps_rational b);
ps_rational ps_rational_difference(ps_arena *arena, ps_rational a, ps_rational b);
ps_rational ps_rational_product(ps_arena *arena, ps_rational a, ps_rational b);
ps_rational ps_rational_quotient(ps_arena *arena, ps_rational a, ps_rational nonzero);
ps_rational ps_rational_power(ps_arena *arena, ps_rational a, uint64_t n);
// The n-th root of a >= 0, if it is rational.
bool ps_rational_root(ps_arena *arena, ps_rational a, int n, ps_rational *root);

#endif
