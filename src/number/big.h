// Signed integers of any size. They are the whole ps_rationals, so all of rational.h applies, and
// one that fits int64_t is `small` and costs no memory. After a failure, see `arena->failed`.
#ifndef PS_NUMBER_BIG_H
#define PS_NUMBER_BIG_H

#include "base/watch.h"
#include "number/rational.h"

typedef ps_rational ps_big; // ps_integer(n) makes one

static inline bool ps_big_is_small(ps_big a) { return a.fraction == NULL; }
ps_big ps_big_from_wide(ps_arena *arena, ps_int128 n);
bool ps_big_to_wide(ps_big a, ps_int128 *n); // false past 126 bits
ps_big ps_big_from_natural(ps_arena *arena, ps_natural magnitude, bool negative);
ps_natural ps_big_magnitude(ps_arena *arena, ps_big a);

static inline ps_big ps_big_add(ps_arena *arena, ps_big a, ps_big b) {
  return ps_rational_sum(arena, a, b);
}

static inline ps_big ps_big_subtract(ps_arena *arena, ps_big a, ps_big b) {
  return ps_rational_difference(arena, a, b);
}

static inline ps_big ps_big_multiply(ps_arena *arena, ps_big a, ps_big b) {
  return ps_rational_product(arena, a, b);
}

int ps_big_compare(ps_big a, ps_big b); // -1, 0 or 1
ps_big ps_big_abs(ps_arena *arena, ps_big a);

// Lua's // and %. b is not 0.
ps_big ps_big_floor(ps_arena *arena, ps_big a, ps_big b);
ps_big ps_big_modulo(ps_arena *arena, ps_big a, ps_big b);
uint64_t ps_big_residue(ps_big a, uint64_t modulus); // from 0 to modulus - 1

ps_big ps_big_gcd(ps_arena *arena, ps_big a, ps_big b); // never negative
// Also gives x and y with a x + b y = gcd. Either may be NULL.
ps_big ps_big_bezout(ps_arena *arena, ps_big a, ps_big b, ps_big *x, ps_big *y);
bool ps_big_invmod(ps_arena *arena, ps_big a, ps_big m, ps_big *inverse); // m >= 1
int ps_big_kronecker(ps_arena *arena, ps_big a, ps_big n);

ps_big ps_big_root(ps_arena *arena, ps_big a, int degree);      // a >= 0; rounds down
bool ps_big_is_square(ps_arena *arena, ps_big a, ps_big *root); // `root` may be NULL

// The rest can take seconds on thousands of bits, so they poll. The watch may be NULL.

// For exponent >= 0 and m >= 1.
ps_status ps_big_powmod(ps_arena *arena, ps_big base, ps_big exponent, ps_big m,
                        const ps_watch *watch, ps_big *power);

// Past 2^64 a number that passes the BPSW test is only probably prime.
typedef enum { PS_NOT_PRIME, PS_PROBABLY_PRIME, PS_SURELY_PRIME } ps_primality;
ps_status ps_big_is_prime(ps_arena *arena, ps_big n, const ps_watch *watch, ps_primality *answer);
ps_status ps_big_is_prime_power(ps_arena *arena, ps_big n, const ps_watch *watch,
                                ps_primality *answer);

#endif
