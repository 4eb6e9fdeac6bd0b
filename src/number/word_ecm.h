// The elliptic curve method within one word. From about 40 bits it is faster than rho.
#ifndef PS_NUMBER_WORD_ECM_H
#define PS_NUMBER_WORD_ECM_H

#include "number/montgomery.h"

// Tries the curve of that number, from 0 on, for a modulus past 2^36 without small factors.
// Returns a divisor, which may be 1 or the modulus.
uint64_t ps_word_ecm(ps_montgomery m, int curve);

#endif
