// The number layer beside GMP's mpz functions, on seeded operands with long runs of equal bits.
// Link: -lgmp
#include <gmp.h>
#include <lauxlib.h>
#include <stdlib.h>
#include <string.h>

#include "number/big_factor.h"
#include "number/digits.h"
#include "number/factor.h"
#include "number/modular.h"
#include "number/modular_roots.h"
#include "number/powers.h"
#include "number/primality.h"
#include "number/products.h"

typedef struct {
  gmp_randstate_t random;
  ps_arena arena;
  mpz_t a, b, c, right, found;
  unsigned long bits;
} trial;

static ps_big big(trial *t, const mpz_t z) {
  ps_natural borrowed = {mpz_limbs_read(z), (int)mpz_size(z)};
  ps_natural size = {ps_natural_copy(&t->arena, borrowed, borrowed.size + 1), borrowed.size};
  return ps_big_from_natural(&t->arena, size, mpz_sgn(z) < 0);
}

static void set(trial *t, mpz_t z, ps_big a) {
  ps_natural size = ps_big_magnitude(&t->arena, a);
  mpz_import(z, (size_t)size.size, -1, sizeof *size.limbs, 0, 0, size.limbs);
  if (ps_rational_sign(a) < 0) mpz_neg(z, z);
}

static bool is_right(trial *t, ps_big a) { return ps_rational_equal(a, big(t, t->right)); }
static unsigned long below(trial *t, unsigned long n) { return gmp_urandomm_ui(t->random, n); }

static void draw(trial *t, mpz_t z, unsigned long bits) {
  (below(t, 2) ? mpz_rrandomb : mpz_urandomb)(z, t->random,
                                              below(t, 2) ? bits : below(t, bits + 1));
  if (below(t, 2)) mpz_neg(z, z);
}

static void make_positive(mpz_t z) {
  mpz_abs(z, z);
  if (mpz_sgn(z) == 0) mpz_set_ui(z, 1);
}

#define AGREE(reference, value) ((reference), is_right(t, value))

static bool arithmetic(trial *t) {
  ps_arena *arena = &t->arena;
  ps_big a = big(t, t->a), b = big(t, t->b);
  int order = (mpz_cmp(t->a, t->b) > 0) - (mpz_cmp(t->a, t->b) < 0);
  uint64_t word = mpz_get_ui(t->c) | 1;
  return ps_big_compare(a, b) == order && ps_rational_compare(arena, a, b) == order &&
         ps_big_residue(a, word) == mpz_fdiv_ui(t->a, word) &&
         AGREE(mpz_add(t->right, t->a, t->b), ps_big_add(arena, a, b)) &&
         AGREE(mpz_sub(t->right, t->a, t->b), ps_big_subtract(arena, a, b)) &&
         AGREE(mpz_mul(t->right, t->a, t->b), ps_big_multiply(arena, a, b)) &&
         AGREE(mpz_pow_ui(t->right, t->a, word % 5), ps_rational_power(arena, a, word % 5)) &&
         AGREE(mpz_gcd(t->right, t->a, t->b), ps_big_gcd(arena, a, b)) &&
         (mpz_sgn(t->b) == 0 ||
          (AGREE(mpz_fdiv_q(t->right, t->a, t->b), ps_big_floor(arena, a, b)) &&
           is_right(t, ps_rational_floor(arena, ps_rational_quotient(arena, a, b))) &&
           AGREE(mpz_fdiv_r(t->right, t->a, t->b), ps_big_modulo(arena, a, b))));
}

static bool euclid(trial *t) {
  ps_arena *arena = &t->arena;
  ps_big a = big(t, t->a), b = big(t, t->b), x, y;
  if (ps_big_kronecker(arena, a, b) != mpz_kronecker(t->a, t->b) ||
      !AGREE(mpz_gcd(t->right, t->a, t->b), ps_big_bezout(arena, a, b, &x, &y)) ||
      !is_right(t, ps_big_add(arena, ps_big_multiply(arena, a, x), ps_big_multiply(arena, b, y))))
    return false;
  make_positive(t->b);
  bool exists = ps_big_invmod(arena, a, big(t, t->b), &x);
  return exists == (mpz_invert(t->right, t->a, t->b) != 0) && (!exists || is_right(t, x));
}

static bool roots(trial *t) {
  unsigned long degree = 1 + below(t, 7);
  mpz_abs(t->a, t->a);
  if (below(t, 2)) { // a power, or its neighbour
    mpz_root(t->a, t->a, degree);
    mpz_pow_ui(t->a, t->a, degree);
    if (mpz_sgn(t->a) > 0) mpz_sub_ui(t->a, t->a, below(t, 2));
  }
  ps_big a = big(t, t->a);
  bool square = mpz_perfect_square_p(t->a) != 0;
  return AGREE(mpz_root(t->right, t->a, degree), ps_big_root(&t->arena, a, (int)degree)) &&
         ps_big_is_square(&t->arena, a, NULL) == square &&
         (mpz_size(t->a) > 2 ||
          ps_wide_is_square(ps_natural_low_bits(ps_big_magnitude(&t->arena, a)), NULL) == square);
}

static void move_near_power_of_two(trial *t, mpz_t z) {
  draw(t, z, 64);
  mpz_ui_pow_ui(t->found, 2, 1 + below(t, t->bits));
  mpz_add(z, z, t->found);
}

static bool powers(trial *t) {
  if (below(t, 3) == 0) move_near_power_of_two(t, t->c);
  if (below(t, 4) == 0) mpz_set_ui(t->a, 2);
  mpz_abs(t->b, t->b), make_positive(t->c);
  if (t->bits > 1000) mpz_fdiv_r_2exp(t->b, t->b, 10);
  ps_big power;
  return ps_big_powmod(&t->arena, big(t, t->a), big(t, t->b), big(t, t->c), NULL, &power) ==
             PS_OK &&
         AGREE(mpz_powm(t->right, t->a, t->b, t->c), power);
}

static bool modular_roots(trial *t) {
  mpz_abs(t->b, t->b);
  mpz_nextprime(t->b, t->b);
  uint64_t a = mpz_get_ui(t->a), p = mpz_fits_ulong_p(t->b) ? mpz_get_ui(t->b) : 2, root;
  mpz_set_ui(t->a, a);
  if (!ps_sqrtmod(a, p, &root)) return mpz_legendre(t->a, t->b) == -1;
  return root <= p / 2 && (ps_uint128)root * root % p == a % p;
}

// Against trying every residue, for a polynomial with planted roots, some of them double.
static bool polynomial_roots(trial *t) {
  int degree = 1 + (int)below(t, PS_MOST_MODULAR_ROOTS),
      planted = (int)below(t, (unsigned long)degree + 1);
  mpz_abs(t->b, t->b), mpz_add_ui(t->b, t->b, (unsigned long)degree + 1), mpz_nextprime(t->b, t->b);
  uint64_t p = mpz_get_ui(t->b), c[PS_MOST_MODULAR_ROOTS + 1], roots[PS_MOST_MODULAR_ROOTS],
           sum = 0;
  for (int i = 0; i <= degree; i++) c[i] = below(t, below(t, 3) == 0 ? 2 : p);
  ps_int128 values[PS_MOST_MODULAR_ROOTS + 1] = {0};
  uint64_t zeros = 0;
  for (uint64_t x = 0; x < p; x++) {
    uint64_t value = 0;
    for (int i = degree; i >= 0; i--)
      value = (i < planted ? value * (x + c[i]) : value * x + c[i]) % p;
    if (x <= (uint64_t)degree) values[x] = (ps_int128)value - (ps_int128)(x * p);
    if (value == 0) zeros++, sum += x * x;
  }
  int count = ps_modular_roots(values, degree, p, roots);
  for (int i = 0; i < count; i++) sum -= roots[i] * roots[i];
  return zeros == p ? count == -1 : (uint64_t)count == zeros && sum == 0;
}

static bool is_prime(const mpz_t z) { return mpz_sgn(z) > 0 && mpz_probab_prime_p(z, 25) != 0; }

// p (2p - 1) passes the test to base 2 far more often than other composites do.
static bool primality(trial *t) {
  unsigned long kind = below(t, 5), exponent = 1;
  if (kind == 1) move_near_power_of_two(t, t->a);
  if (kind >= 3) mpz_abs(t->a, t->a), mpz_sqrt(t->a, t->a);
  if (kind >= 1) mpz_nextprime(t->a, t->a);
  if (kind == 3) mpz_mul(t->b, t->a, t->a), mpz_addmul(t->b, t->a, t->a), mpz_sub(t->a, t->b, t->a);
  if (kind == 4) mpz_pow_ui(t->a, t->a, 2 + below(t, 6));
  ps_primality prime, power;
  ps_big a = big(t, t->a);
  if (ps_big_is_prime(&t->arena, a, NULL, &prime) != PS_OK ||
      ps_big_is_prime_power(&t->arena, a, NULL, &power) != PS_OK)
    return false;
  bool right_power = is_prime(t->a);
  while (!right_power && mpz_sgn(t->a) > 0 && ++exponent < mpz_sizeinbase(t->a, 2))
    right_power = mpz_root(t->b, t->a, exponent) != 0 && is_prime(t->b);
  ps_primality right = !is_prime(t->a)      ? PS_NOT_PRIME
                       : mpz_size(t->a) > 1 ? PS_PROBABLY_PRIME
                                            : PS_SURELY_PRIME;
  return prime == right && (power != PS_NOT_PRIME) == right_power;
}

static bool many_primes(trial *t) {
  enum { COUNT = 200 };
  uint64_t numbers[COUNT];
  bool answers[COUNT];
  for (int i = 0; i < COUNT; i++) numbers[i] = mpz_get_ui(i % 3 == 0 ? t->a : t->b) + (uint64_t)i;
  ps_words_are_prime(numbers, COUNT, answers);
  for (int i = 0; i < COUNT; i++) {
    mpz_set_ui(t->c, numbers[i]);
    if (answers[i] != is_prime(t->c)) return false;
  }
  return true;
}

static bool factors(trial *t) {
  make_positive(t->a);
  if (below(t, 2)) { // primes of about one size, some repeated
    unsigned long size = 1 + below(t, t->bits / 2);
    mpz_set_ui(t->a, 1), mpz_set_ui(t->b, 2);
    for (unsigned long i = 0; i < t->bits / size; i++, mpz_mul(t->a, t->a, t->b))
      if (below(t, 4) != 0) mpz_urandomb(t->b, t->random, size), mpz_nextprime(t->b, t->b);
  }
  ps_big_factors found;
  if (ps_big_factorize(&t->arena, big(t, t->a), NULL, &found) != PS_OK) return false;
  mpz_set(t->right, t->a), mpz_set_ui(t->c, 1);
  for (int i = 0; i < found.count; i++, mpz_set(t->c, t->b)) {
    set(t, t->b, found.factors[i].prime);
    if (!is_prime(t->b) || mpz_cmp(t->b, t->c) <= 0 ||
        mpz_remove(t->right, t->right, t->b) != (unsigned long)found.factors[i].exponent)
      return false;
  }
  return mpz_cmp_ui(t->right, 1) == 0 && found.probable == (mpz_size(t->c) > 1);
}

static bool divisors(trial *t) {
  uint64_t n = mpz_get_ui(t->a) + 1, limit = mpz_get_ui(t->b) + 1, balance = 0;
  ps_factors found;
  ps_word_factor(n, &found);
  uint64_t *list = ps_arena_take(&t->arena, ps_factors_divisor_count(&found) * sizeof *list);
  for (size_t i = ps_factors_divisors(&found, limit, list); i-- > 0;) balance += list[i] * list[i];
  for (uint64_t d = 1; d <= limit; d++) balance -= n % d == 0 ? d * d : 0;
  return balance == 0;
}

static bool many_powers(trial *t) {
  enum { COUNT = 9 };
  uint64_t values[COUNT], exponents[COUNT], moduli[COUNT], right[COUNT];
  for (int i = 0; i < COUNT; i++) {
    draw(t, t->a, mpz_odd_p(t->c) ? 3 : t->bits), draw(t, t->b, t->bits),
        draw(t, t->found, t->bits);
    mpz_abs(t->b, t->b), make_positive(t->found), mpz_mod(t->a, t->a, t->found);
    mpz_powm(t->right, t->a, t->b, t->found);
    values[i] = mpz_get_ui(t->a), exponents[i] = mpz_get_ui(t->b);
    moduli[i] = mpz_get_ui(t->found), right[i] = mpz_get_ui(t->right);
  }
  ps_powmods(values, exponents, moduli, COUNT);
  return memcmp(values, right, sizeof right) == 0;
}

static bool is_right_natural(trial *t, ps_natural a) {
  return is_right(t, ps_big_from_natural(&t->arena, a, false));
}

static bool products(trial *t) {
  uint64_t n = mpz_get_ui(t->a), k = below(t, (n < 2000 ? n / 2 : 300) + 1),
           m = mpz_get_ui(t->b) + 1;
  mpz_bin_uiui(t->right, n, k);
  if (!is_right_natural(t, ps_natural_binomial(&t->arena, n, k))) return false;
  mpz_fac_ui(t->c, k), mpz_mul(t->right, t->right, t->c);
  return is_right_natural(t, ps_natural_falling(&t->arena, n, k)) &&
         ps_range_product(n - k + 1, n, m) == mpz_fdiv_ui(t->right, m);
}

static bool digits(trial *t) {
  uint64_t bases[] = {2, 10, 3 + below(t, 9), mpz_get_ui(t->b) | 2}, base = bases[below(t, 4)];
  ps_uint128 sum = ps_natural_digit_sum(&t->arena, ps_big_magnitude(&t->arena, big(t, t->a)), base);
  for (mpz_abs(t->c, t->a); mpz_sgn(t->c) > 0;) sum -= mpz_fdiv_q_ui(t->c, t->c, base);
  return sum == 0;
}

static size_t allocations;
static void *counted_malloc(size_t bytes) { return allocations++, malloc(bytes); }

// GMP aborts when an allocation fails, so it must never be led to make one.
static bool no_allocations(trial *t) {
  ps_arena *arena = &t->arena;
  make_positive(t->a), make_positive(t->b);
  ps_big a = big(t, t->a), b = big(t, t->b);
  allocations = 0;
  mp_set_memory_functions(counted_malloc, NULL, NULL);
  ps_big_floor(arena, ps_big_multiply(arena, a, a), b);
  ps_big_floor(arena, a, b), ps_big_multiply(arena, a, b);
  ps_big_gcd(arena, a, b), ps_big_root(arena, a, 2);
  mp_set_memory_functions(NULL, NULL, NULL);
  return allocations == 0;
}

// clang-format off
#define CHECKS(X) X(arithmetic) X(euclid) X(roots) X(powers) X(many_powers) X(modular_roots) \
  X(primality) X(many_primes) X(factors) X(divisors) X(products) X(digits) X(no_allocations) \
  X(polynomial_roots)
// clang-format on
#define NAME(f) #f,
#define FUNCTION(f) f,

// check(name, bits, rounds) gives the number of rounds that agreed, and the operands after them.
static int check(lua_State *L) {
  static const char *const names[] = {CHECKS(NAME) NULL};
  static bool (*const checks[])(trial *) = {CHECKS(FUNCTION)};
  bool (*agrees)(trial *) = checks[luaL_checkoption(L, 1, NULL, names)];
  trial t = {.bits = (unsigned long)luaL_checkinteger(L, 2)};
  lua_Integer rounds = luaL_checkinteger(L, 3), done = 0;
  gmp_randinit_lc_2exp_size(t.random, 128);
  gmp_randseed_ui(t.random, t.bits);
  mpz_inits(t.a, t.b, t.c, t.right, t.found, NULL);
  for (; done < rounds; done++) {
    ps_arena_empty(&t.arena);
    draw(&t, t.a, t.bits), draw(&t, t.b, t.bits), draw(&t, t.c, t.bits);
    if (!agrees(&t)) break;
  }
  char operands[1000];
  gmp_snprintf(operands, sizeof operands, "%Zd, %Zd, %Zd", t.a, t.b, t.c);
  mpz_clears(t.a, t.b, t.c, t.right, t.found, NULL);
  gmp_randclear(t.random);
  ps_arena_free(&t.arena);
  lua_pushinteger(L, done);
  lua_pushstring(L, operands);
  return 2;
}

int luaopen_oracles_number(lua_State *L);
int luaopen_oracles_number(lua_State *L) {
  lua_pushcfunction(L, check);
  return 1;
}
