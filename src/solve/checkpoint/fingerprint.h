// Tells whether two tapes say the same, whatever their nodes' numbers and order.
#ifndef PS_SOLVE_CHECKPOINT_FINGERPRINT_H
#define PS_SOLVE_CHECKPOINT_FINGERPRINT_H

#include "expr/tape.h"

// Equal for tapes that differ by identities of + - * / and whole powers, by the sides of an
// equation, or by the order of the constraints. Otherwise equal only by a chance of about 2^-60
// times the degree.
ps_status ps_fingerprint(const ps_tape *tape, uint64_t *fingerprint);

#endif
