// Sieves a line by all its polynomials that must be prime or square, together.
#ifndef PS_SOLVE_COMPLETE_SCAN_SIEVING_H
#define PS_SOLVE_COMPLETE_SCAN_SIEVING_H

#include "solve/complete/scan/bit_sieve.h"
#include "solve/complete/scan/line.h"

typedef enum {
  PS_UNSIEVED,
  PS_SIEVED,
  PS_SIEVED_TO_PRIMES, // the unknown is a prime, and what is left needs no test for that
} ps_sieving;

// Fills the sieve if that pays, and marks the filters that it settles. It may shorten the wheel,
// since a prime can only sieve where the polynomials are larger than it.
ps_status ps_line_sieve(ps_line *line, ps_bit_sieve *sieve, ps_sieving *sieving);

#endif
