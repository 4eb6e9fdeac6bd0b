// Lenstra's elliptic curve method, with fixed curves and a fixed effort.
#ifndef PS_NUMBER_ECM_H
#define PS_NUMBER_ECM_H

#include "base/watch.h"
#include "number/natural.h"

// A proper divisor of a composite n that has no small factor and is no perfect power.
// PS_OUT_OF_RANGE if it finds none. Factors of up to 64 bits are nearly always found in an n of
// up to 256 bits, and smaller ones in a larger n.
ps_status ps_ecm(ps_arena *arena, ps_natural n, const ps_watch *watch, ps_natural *divisor);

#endif
