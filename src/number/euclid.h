// What Euclid's algorithm gives for naturals of any size, in memory of about that size.
#ifndef PS_NUMBER_EUCLID_H
#define PS_NUMBER_EUCLID_H

#include "number/natural.h"

ps_natural ps_natural_gcd(ps_arena *arena, ps_natural a, ps_natural b);
// Also gives the least x in size with a x = gcd modulo b, and whether it is to be negated.
ps_natural ps_natural_cofactor(ps_arena *arena, ps_natural a, ps_natural b, ps_natural *x,
                               bool *negative);
int ps_natural_jacobi(ps_arena *arena, ps_natural a, ps_natural odd);

#endif
