// Arithmetic on arrays of words, least significant first: GMP's mpn layer where the build has it,
// and schoolbook methods otherwise. Nothing here allocates. Sizes are at least 1.
#ifndef PS_NUMBER_LIMBS_H
#define PS_NUMBER_LIMBS_H

#include <stdbool.h>
#include <stdint.h>

static inline int ps_limbs_trimmed(const uint64_t *a, int size) {
  while (size > 0 && a[size - 1] == 0) size--;
  return size;
}

static inline int ps_limbs_compare(const uint64_t *a, const uint64_t *b, int size) {
  while (size-- > 0)
    if (a[size] != b[size]) return a[size] < b[size] ? -1 : 1;
  return 0;
}

// These return what is carried out or borrowed. a_size >= b_size >= 0, and `to` may be a or b.
uint64_t ps_limbs_add(uint64_t *to, const uint64_t *a, int a_size, const uint64_t *b, int b_size);
uint64_t ps_limbs_subtract(uint64_t *to, const uint64_t *a, int a_size, const uint64_t *b,
                           int b_size);
uint64_t ps_limbs_add_multiple(uint64_t *to, const uint64_t *a, int size, uint64_t factor);

void ps_limbs_shift_down(uint64_t *to, const uint64_t *a, int size, int bits); // bits < 64
uint64_t ps_limbs_modulo(const uint64_t *a, int size, uint64_t modulus);

// `to` takes a_size + b_size limbs, apart from both factors.
void ps_limbs_multiply(uint64_t *to, const uint64_t *a, int a_size, const uint64_t *b, int b_size);

// Leaves the remainder in the first b_size limbs of a, and a_size - b_size + 1 limbs in `quotient`.
// a_size >= b_size, a has a spare limb on top, and b has no leading zero.
void ps_limbs_divide(uint64_t *quotient, uint64_t *a, int a_size, const uint64_t *b, int b_size);

// Faster ways that only GMP has. They return the size of the result, or 0 to decline.
// The gcd destroys a and b. Neither has a leading zero, a_size >= b_size, and b is odd.
int ps_limbs_gcd(uint64_t *to, uint64_t *a, int a_size, uint64_t *b, int b_size);
int ps_limbs_isqrt(uint64_t *to, const uint64_t *a, int size);

// The version of GMP in this build, or NULL.
const char *ps_limbs_library(void);

#endif
