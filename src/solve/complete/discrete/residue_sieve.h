// Rejects values of y for which a curve has no point modulo some small number. For one modulus
// the survivors form a periodic pattern of bits, so 256 values are tried with one instruction.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_RESIDUE_SIEVE_H
#define PS_SOLVE_COMPLETE_DISCRETE_RESIDUE_SIEVE_H

#include "solve/complete/discrete/curve.h"

enum { PS_BLOCK_WORDS = 32 };

typedef struct ps_residue_sieve ps_residue_sieve;

// NULL without memory. The curve must outlive it.
ps_residue_sieve *ps_residue_sieve_new(const ps_curve *curve, const ps_problem *problem);
void ps_residue_sieve_free(ps_residue_sieve *sieve);

// Chooses the moduli for the curve's present row. `unsieved_cost` is what trying every y would
// take, in nanoseconds; the sieve starts at y = 64 first_word.
ps_status ps_residue_sieve_start(ps_residue_sieve *sieve, int64_t first_word, double unsieved_cost);

// The next PS_BLOCK_WORDS words, with a bit set for each y that survives. False if none does.
bool ps_residue_sieve_next(ps_residue_sieve *sieve, uint64_t *words);

#endif
