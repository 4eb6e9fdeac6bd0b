// The roots of a polynomial modulo a prime.
#ifndef PS_NUMBER_MODULAR_ROOTS_H
#define PS_NUMBER_MODULAR_ROOTS_H

#include "number/word.h"

enum { PS_MOST_MODULAR_ROOTS = 16 };

// The polynomial of at most that degree has `values` at 0 .. degree, and the prime is odd and above
// the degree. Returns how many roots there are, or -1 if every number is one.
int ps_modular_roots(const ps_int128 *values, int degree, uint64_t prime, uint64_t *roots);

// The same for x^exponent = value, with an exponent of any size above 0, a value below the prime,
// and a prime above PS_MOST_MODULAR_ROOTS. Returns -1 if there may be more roots than that.
int ps_modular_radicals(uint64_t exponent, uint64_t value, uint64_t prime, uint64_t *roots);

#endif
