// Trial division, then strong tests to bases that no small composite passes, or else the
// Baillie-PSW test: a strong test to base 2 and an extra strong Lucas test. Feitsma listed the
// pseudoprimes to base 2 below 2^64, and none of them passes both.
#include "number/primality.h"

#include "base/lanes.h"
#include "number/montgomery.h"
#include "number/small_primes.h"

// A product takes three times as long to finish as to issue, so several run side by side.
enum { LANES = 4 };

// Given base^odd, where n - 1 is odd times a power of two.
static inline bool is_strong(ps_montgomery m, uint64_t odd, uint64_t power) {
  if (power == m.one) return true;
  for (; 2 * (ps_uint128)odd < m.n - 1 && power != m.n - m.one; odd *= 2)
    power = ps_montgomery_product(m, power, power);
  return power == m.n - m.one;
}

static uint64_t odd_part(uint64_t n) { return n >> __builtin_ctzll(n); }

PS_INLINE void test_to_base_2(int lanes, const uint64_t *numbers, bool *passed) {
  ps_montgomery m[LANES];
  uint64_t odd[LANES], power[LANES], any = 0;
  for (int k = 0; k < lanes; k++) {
    m[k] = ps_montgomery_of(numbers[k]);
    any |= odd[k] = odd_part(numbers[k] - 1);
    power[k] = m[k].one;
  }
  for (int bit = ps_word_bits(any) - 1; bit >= 0; bit--) {
    PS_UNROLLED for (int k = 0; k < lanes; k++) {
      uint64_t square = ps_montgomery_product(m[k], power[k], power[k]);
      power[k] = ps_addmod(square, square & -(odd[k] >> bit & 1), m[k].n);
    }
  }
  for (int k = 0; k < lanes; k++) passed[k] = is_strong(m[k], odd[k], power[k]);
}

// Each base times n fits a word, so that a step to x^2 base is one product.
PS_INLINE bool test_to_bases(int count, const uint32_t *bases, uint64_t n) {
  ps_montgomery m = ps_montgomery_of(n);
  uint64_t odd = odd_part(n - 1), power[LANES];
  for (int k = 0; k < count; k++) power[k] = m.one;
  for (int bit = ps_word_bits(odd) - 1; bit >= 0; bit--) {
    uint64_t set = -(odd >> bit & 1);
    PS_UNROLLED for (int k = 0; k < count; k++) power[k] =
        ps_montgomery_product(m, power[k], power[k] * (1 + ((bases[k] - 1) & set)));
  }
  for (int k = 0; k < count; k++)
    if (!is_strong(m, odd, power[k])) return false;
  return true;
}

// Jaeschke's sets, with the least composites that pass them.
#define FOOLS_THREE_BASES 4759123141
#define FOOLS_FOUR_BASES 1122004669633

static bool passes_few_bases(uint64_t n) {
  static const uint32_t three[] = {2, 7, 61}, four[] = {2, 13, 23, 1662803};
  return n < FOOLS_THREE_BASES ? test_to_bases(3, three, n) : test_to_bases(4, four, n);
}

// The least P from 3 on whose P^2 - 4 is no square modulo n, or 0 if n shows itself composite.
static uint64_t lucas_parameter(uint64_t n) {
  if (n % 5 == 2 || n % 5 == 3) return 3;
  if (ps_word_is_square(n, NULL)) return 0;
  for (uint64_t p = 4;; p++) {
    int symbol = ps_jacobi(p * p - 4, n);
    if (symbol != 1) return symbol == 0 ? 0 : p;
  }
}

// With Q = 1 and n + 1 = 2^s d: U(d) = 0 and V(d) = +-2, or V(2^r d) = 0 for an r < s - 1.
static bool passes_lucas_test(uint64_t n) {
  ps_montgomery m = ps_montgomery_of(n);
  uint64_t p = lucas_parameter(n), two = ps_addmod(m.one, m.one, n);
  if (p == 0) return false;
  p = ps_montgomery_form(m, p);
  int twos = __builtin_ctzll(n + 1);
  uint64_t odd = (n + 1) >> twos, v = two, next = p;
  for (int bit = ps_word_bits(odd) - 1; bit >= 0; bit--) {
    uint64_t set = -(odd >> bit & 1), half = v ^ ((v ^ next) & set);
    uint64_t mixed = ps_submod(ps_montgomery_product(m, v, next), p, n);
    uint64_t doubled = ps_submod(ps_montgomery_product(m, half, half), two, n);
    v = doubled ^ ((doubled ^ mixed) & set);
    next = v ^ doubled ^ mixed;
  }
  if ((v == two && next == p) || (v == n - two && next == n - p)) return true;
  for (; twos > 1; twos--, v = ps_submod(ps_montgomery_product(m, v, v), two, n))
    if (v == 0) return true;
  return false;
}

typedef enum { COMPOSITE, PRIME, UNTESTED } verdict;

// Constant divisors become multiplications, and `|` leaves one branch for each group.
#define DIVIDES(a, b, c, d) ((n % (a) == 0) | (n % (b) == 0) | (n % (c) == 0) | (n % (d) == 0))

static inline verdict by_trial_division(uint64_t n) {
  const uint64_t primes_below_64 = UINT64_C(0x28208a20a08a28ac);
  if (n < 64) return primes_below_64 >> n & 1 ? PRIME : COMPOSITE;
  if (DIVIDES(2, 3, 5, 7)) return COMPOSITE;
  if (n < 11 * 11) return PRIME;
  if (DIVIDES(11, 13, 17, 19) | DIVIDES(23, 29, 31, 37)) return COMPOSITE;
  if (n < 41 * 41) return PRIME;
  if (DIVIDES(41, 43, 47, 53) | DIVIDES(59, 61, 67, 71) | DIVIDES(73, 79, 83, 89)) return COMPOSITE;
  return n < 97 * 97 ? PRIME : UNTESTED;
}

bool ps_word_is_prime(uint64_t n) {
  verdict early = by_trial_division(n);
  if (early != UNTESTED) return early == PRIME;
  if (n < FOOLS_FOUR_BASES) return passes_few_bases(n);
  bool passed;
  test_to_base_2(1, &n, &passed);
  return passed && passes_lucas_test(n);
}

void ps_words_are_prime(const uint64_t *numbers, size_t count, bool *answers) {
  uint64_t waiting[LANES];
  size_t places[LANES];
  int filled = 0;
  for (size_t i = 0; i < count; i++) {
    verdict early = by_trial_division(numbers[i]);
    answers[i] = early == PRIME;
    waiting[filled] = numbers[i], places[filled] = i;
    filled += early == UNTESTED;
    if (filled < LANES) continue;
    bool passed[LANES];
    test_to_base_2(LANES, waiting, passed);
    for (int k = 0; k < LANES; k++)
      answers[places[k]] =
          passed[k] &&
          (waiting[k] < FOOLS_FOUR_BASES ? passes_few_bases : passes_lucas_test)(waiting[k]);
    filled = 0;
  }
  for (int k = 0; k < filled; k++) answers[places[k]] = ps_word_is_prime(waiting[k]);
}

bool ps_word_is_prime_power(uint64_t n) {
  if (n % 2 == 0) return n > 0 && (n & (n - 1)) == 0;
  for (const ps_small_prime *p = ps_small_primes; p < ps_small_primes + PS_SMALL_PRIMES; p++) {
    if (p->prime * p->prime > n) return n > 1;
    if (!ps_small_prime_divides(p, n)) continue;
    while (ps_small_prime_divides(p, n)) n *= p->inverse;
    return n == 1;
  }
  if (ps_word_is_prime(n)) return true;
  for (int degree = 2; degree <= 5; degree++) { // a higher power of a large prime is one of these
    ps_uint128 root = ps_wide_root(n, degree), power;
    if (ps_wide_power(root, (uint64_t)degree, &power) && power == n)
      return ps_word_is_prime_power((uint64_t)root);
  }
  return false;
}
