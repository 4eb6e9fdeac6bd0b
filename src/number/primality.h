// Whether a word is prime, with proof.
#ifndef PS_NUMBER_PRIMALITY_H
#define PS_NUMBER_PRIMALITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool ps_word_is_prime(uint64_t n);
bool ps_word_is_prime_power(uint64_t n); // p^k with k >= 1

// The same for many at once, at about a third of the cost each.
void ps_words_are_prime(const uint64_t *numbers, size_t count, bool *answers);

#endif
