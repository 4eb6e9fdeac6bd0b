#include "number/limbs.h"

#include <string.h>

#include "number/word.h"

#ifdef PS_HAVE_GMP
#include <gmp.h>
#endif

#if defined(PS_HAVE_GMP) && defined(__linux__) && defined(__LP64__) // where its limb is uint64_t
#define USE_GMP 1
#else
#define USE_GMP 0
#endif

// Up to this size GMP keeps its scratch space on the stack. Past it GMP may allocate, and abort if
// that fails, so larger numbers take the schoolbook methods.
enum { MOST_GMP_LIMBS = 1100 };

#if USE_GMP

uint64_t ps_limbs_add(uint64_t *to, const uint64_t *a, int a_size, const uint64_t *b, int b_size) {
  return mpn_add(to, a, a_size, b, b_size);
}

uint64_t ps_limbs_subtract(uint64_t *to, const uint64_t *a, int a_size, const uint64_t *b,
                           int b_size) {
  return mpn_sub(to, a, a_size, b, b_size);
}

uint64_t ps_limbs_add_multiple(uint64_t *to, const uint64_t *a, int size, uint64_t factor) {
  return mpn_addmul_1(to, a, size, factor);
}

static uint64_t take_multiple(uint64_t *from, const uint64_t *a, int size, uint64_t factor) {
  return mpn_submul_1(from, a, size, factor);
}

uint64_t ps_limbs_modulo(const uint64_t *a, int size, uint64_t modulus) {
  return mpn_mod_1(a, size, modulus);
}

int ps_limbs_gcd(uint64_t *to, uint64_t *a, int a_size, uint64_t *b, int b_size) {
  return a_size <= MOST_GMP_LIMBS ? (int)mpn_gcd(to, a, a_size, b, b_size) : 0;
}

int ps_limbs_isqrt(uint64_t *to, const uint64_t *a, int size) {
  if (size > MOST_GMP_LIMBS) return 0;
  mpn_sqrtrem(to, NULL, a, size);
  return (size + 1) / 2;
}

const char *ps_limbs_library(void) { return gmp_version; }

#else

uint64_t ps_limbs_add(uint64_t *to, const uint64_t *a, int a_size, const uint64_t *b, int b_size) {
  ps_uint128 carry = 0;
  for (int i = 0; i < a_size; i++, carry >>= 64) {
    carry += (ps_uint128)a[i] + (i < b_size ? b[i] : 0);
    to[i] = (uint64_t)carry;
  }
  return (uint64_t)carry;
}

uint64_t ps_limbs_subtract(uint64_t *to, const uint64_t *a, int a_size, const uint64_t *b,
                           int b_size) {
  uint64_t borrow = 0;
  for (int i = 0; i < a_size; i++) {
    ps_uint128 rest = (ps_uint128)a[i] - (i < b_size ? b[i] : 0) - borrow;
    to[i] = (uint64_t)rest;
    borrow = (uint64_t)(rest >> 127);
  }
  return borrow;
}

uint64_t ps_limbs_add_multiple(uint64_t *to, const uint64_t *a, int size, uint64_t factor) {
  ps_uint128 carry = 0;
  for (int i = 0; i < size; i++, carry >>= 64) {
    carry += (ps_uint128)a[i] * factor + to[i];
    to[i] = (uint64_t)carry;
  }
  return (uint64_t)carry;
}

static uint64_t take_multiple(uint64_t *from, const uint64_t *a, int size, uint64_t factor) {
  uint64_t owed = 0;
  for (int i = 0; i < size; i++) {
    ps_uint128 taken = (ps_uint128)a[i] * factor + owed;
    owed = (uint64_t)(taken >> 64) + (from[i] < (uint64_t)taken);
    from[i] -= (uint64_t)taken;
  }
  return owed;
}

uint64_t ps_limbs_modulo(const uint64_t *a, int size, uint64_t modulus) {
  uint64_t rest = 0;
  while (size-- > 0) rest = (uint64_t)(((ps_uint128)rest << 64 | a[size]) % modulus);
  return rest;
}

int ps_limbs_gcd(uint64_t *to, uint64_t *a, int a_size, uint64_t *b, int b_size) {
  (void)to, (void)a, (void)a_size, (void)b, (void)b_size;
  return 0;
}

int ps_limbs_isqrt(uint64_t *to, const uint64_t *a, int size) {
  (void)to, (void)a, (void)size;
  return 0;
}

const char *ps_limbs_library(void) { return NULL; }

#endif

void ps_limbs_shift_down(uint64_t *to, const uint64_t *a, int size, int bits) {
  for (int i = 0; i < size - 1; i++) to[i] = a[i] >> bits | a[i + 1] << 1 << (63 - bits);
  to[size - 1] = a[size - 1] >> bits;
}

void ps_limbs_multiply(uint64_t *to, const uint64_t *a, int a_size, const uint64_t *b, int b_size) {
  if (a_size < b_size) {
    ps_limbs_multiply(to, b, b_size, a, a_size);
    return;
  }
#if USE_GMP
  if (a_size <= MOST_GMP_LIMBS) {
    if (a == b && a_size == b_size)
      mpn_sqr(to, a, a_size);
    else
      mpn_mul(to, a, a_size, b, b_size);
    return;
  }
#endif
  memset(to, 0, (size_t)a_size * sizeof *to);
  for (int i = 0; i < b_size; i++) to[a_size + i] = ps_limbs_add_multiple(to + i, a, a_size, b[i]);
}

// Limb i of a, were a shifted up.
static uint64_t shifted(const uint64_t *a, int i, int bits) {
  return a[i] << bits | (i > 0 ? a[i - 1] >> 1 >> (63 - bits) : 0);
}

// Knuth's algorithm D. Only the leading limbs are normalized, to guess a digit at most 2 too high.
void ps_limbs_divide(uint64_t *quotient, uint64_t *a, int a_size, const uint64_t *b, int b_size) {
#if USE_GMP
  if (a_size <= MOST_GMP_LIMBS) {
    mpn_tdiv_qr(quotient, a, 0, a, a_size, b, b_size);
    return;
  }
#endif
  int bits = __builtin_clzll(b[b_size - 1]);
  uint64_t head = shifted(b, b_size - 1, bits);
  a[a_size] = 0;
  for (int at = a_size - b_size; at >= 0; at--) {
    uint64_t *part = a + at, high = shifted(part, b_size, bits);
    ps_uint128 leading = (ps_uint128)high << 64 | shifted(part, b_size - 1, bits);
    uint64_t digit = high >= head ? UINT64_MAX : (uint64_t)(leading / head);
    part[b_size] -= take_multiple(part, b, b_size, digit);
    for (; part[b_size] != 0; digit--) part[b_size] += ps_limbs_add(part, part, b_size, b, b_size);
    quotient[at] = digit;
  }
}
