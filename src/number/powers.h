// Many modular powers at once, each with a modulus of its own.
#ifndef PS_NUMBER_POWERS_H
#define PS_NUMBER_POWERS_H

#include <stdint.h>

// Raises each of `values`, which lie below their moduli, to its exponent.
void ps_powmods(uint64_t *values, const uint64_t *exponents, const uint64_t *moduli, int count);

#endif
