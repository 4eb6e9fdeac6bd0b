// Square roots modulo numbers of any size, whose factors are known.
#ifndef PS_NUMBER_CURVES_SQUARE_ROOTS_H
#define PS_NUMBER_CURVES_SQUARE_ROOTS_H

#include "number/big.h"

// The integers that leave one of these residues.
typedef struct {
  ps_big modulus, *residues;
  int count;
} ps_classes;

// The x with x^2 = a modulo prime^exponent: at most two classes, whose modulus divides that power.
ps_status ps_square_roots(ps_arena *arena, ps_big a, ps_big prime, int exponent,
                          const ps_watch *watch, ps_classes *roots);

// What two sets with coprime moduli have in common, by the Chinese remainder theorem.
ps_classes ps_common_classes(ps_arena *arena, ps_classes a, ps_classes b);

#endif
