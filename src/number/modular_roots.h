// The roots of a polynomial modulo a prime.
#ifndef PS_NUMBER_MODULAR_ROOTS_H
#define PS_NUMBER_MODULAR_ROOTS_H

#include "number/word.h"

enum { PS_MOST_MODULAR_ROOTS = 16 };

// The polynomial of at most that degree has `values` at 0 .. degree, and the prime is odd and above
// the degree. Returns how many roots there are, or -1 if every number is one.
int ps_modular_roots(const ps_int128 *values, int degree, uint64_t prime, uint64_t *roots);

#endif
