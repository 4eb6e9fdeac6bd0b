// Powers repeat modulo every prime, and the same exponent serves them all. So its classes can be
// refuted one by one, each by a modulus of its own: 3^x - 2^y = 1 with large y needs 4 | x modulo
// 16, which fails modulo 5.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_LOCAL_COVERING_H
#define PS_SOLVE_COMPLETE_DISCRETE_LOCAL_COVERING_H

#include "solve/complete/discrete/local/solubility.h"

// True is a proof that there is no solution. It spends from the system's budget.
bool ps_fails_in_every_class(ps_local_system *system);

#endif
