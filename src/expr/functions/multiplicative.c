// The functions that follow from the prime factors of n.
#include "expr/functions/discrete.h"
#include "number/factor.h"

static bool factor_word(int64_t n, ps_factors *factors) {
  if (n >= 1) ps_word_factor((uint64_t)n, factors);
  return n >= 1;
}

static bool factor_argument(ps_exact_call *call, ps_big_factors *factors) {
  return ps_are_rational(call, 1) && ps_may_toil(call, call->x[0].exact) &&
         ps_factor_for(call, call->x[0].exact, factors);
}

// A rising bound on n / totient(n), and so on sigma(n) / n: e^gamma log log n + 3 / log log n
// (Rosser and Schoenfeld), which is least near n = 39. It rises more slowly than n.
static double abundance(double n) {
  double log_log = log(log(ps_max(n, 39)));
  return 1.7811 * log_log + 3 / log_log;
}

static ps_interval totient_range(ps_interval_call *call) {
  ps_interval n = call->x[0];
  return (ps_interval){ps_estimated(n.lo / abundance(n.lo), 0).lo, ps_max(1, ps_before(n.hi))};
}

// totient(n) >= sqrt(n / 2) gives a first bound on n.
static ps_interval totient_preimage(const ps_interval_call *call) {
  ps_interval y = call->y;
  return (ps_interval){y.lo > 1 ? ps_after(y.lo) : 1,
                       ps_estimated(0, y.hi * abundance(2 * y.hi * y.hi)).hi};
}

static ps_word_result totient_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  ps_factors n;
  if (!factor_word(x[0], &n)) return PS_WORD_UNDEFINED;
  *y = x[0];
  for (int i = 0; i < n.count; i++) *y -= *y / (int64_t)n.primes[i];
  return PS_WORD_EXACT;
}

static bool totient_exact(ps_exact_call *call) {
  ps_big_factors n;
  return factor_argument(call, &n) &&
         ps_gives_integer(call, ps_totient(&call->arithmetic->arena, call->x[0].exact, &n));
}

const ps_function ps_function_totient = {PS_DISCRETE_PARTS(totient),
                                         .parameters = {{"n", PS_FROM_1}},
                                         .values = PS_WHOLE_VALUES, .preimage = totient_preimage};

// The greatest value of divisor_count(n) / n^(1/3), which it takes at 2520, rounded up.
static const double DIVISORS_PER_CUBE_ROOT = 3.53;

static ps_interval divisor_count_range(ps_interval_call *call) {
  ps_interval n = call->x[0];
  return (ps_interval){1 + (n.lo > 1), ps_min(n.hi, DIVISORS_PER_CUBE_ROOT * cbrt(n.hi))};
}

static ps_interval divisor_count_preimage(const ps_interval_call *call) {
  if (call->y.hi == 1) return call->y;
  return ps_estimated(ps_max(call->y.lo, pow(call->y.lo / DIVISORS_PER_CUBE_ROOT, 3)), INFINITY);
}

static ps_word_result divisor_count_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  ps_factors n;
  return factor_word(x[0], &n) ? ps_word_gives(y, ps_factors_divisor_count(&n)) : PS_WORD_UNDEFINED;
}

// The product of 1 + p^k + p^2k + ..., each by Horner's rule.
static bool sum_of_powers(ps_exact_call *call, ps_number k) {
  ps_arithmetic *arithmetic = call->arithmetic;
  ps_big_factors n;
  if (!factor_argument(call, &n)) return false;
  const ps_number one = ps_exactly(ps_integer(1));
  call->y = one;
  for (int i = 0; i < n.count; i++) {
    ps_number power = ps_number_power(arithmetic, ps_exactly(n.factors[i].prime), k), sum = one;
    for (int e = 0; e < n.factors[i].exponent; e++)
      sum = ps_number_sum(arithmetic, ps_number_product(arithmetic, sum, power), one);
    call->y = ps_number_product(arithmetic, call->y, sum);
  }
  return true;
}

static bool divisor_count_exact(ps_exact_call *call) {
  return sum_of_powers(call, ps_exactly(ps_integer(0)));
}

const ps_function ps_function_divisor_count = {
    PS_DISCRETE_PARTS(divisor_count), .parameters = {{"n", PS_FROM_1}}, .values = PS_WHOLE_VALUES,
    .preimage = divisor_count_preimage};

static const double ABOVE_ZETA_2 = 1.645; // sigma(n, k) / n^k < zeta(k)

static ps_interval sigma_range(ps_interval_call *call) {
  ps_interval n = call->x[0], k = call->x[1];
  if (k.hi == 0) return divisor_count_range(call);
  double excess = k.hi == 1 ? abundance(n.hi) : ABOVE_ZETA_2;
  return ps_estimated(pow(n.lo, k.lo) + (n.lo > 1), pow(n.hi, k.hi) * excess);
}

static ps_interval sigma_preimage(const ps_interval_call *call) {
  ps_interval n = call->x[0], k = call->x[1], y = ps_meet(call->y, ps_at_least(1));
  if (ps_is_empty(y)) return y;
  if (call->k == 1) return n.lo > 1 ? ps_estimated(0, log(y.hi) / log(n.lo)) : PS_ALL_REALS;
  double least = k.hi == 1 ? y.lo / abundance(y.lo) : 1;
  return ps_estimated(least, k.lo > 0 ? pow(y.hi, 1 / k.lo) : INFINITY);
}

static ps_word_result sigma_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  ps_factors n;
  if (x[1] < 0 || !factor_word(x[0], &n)) return PS_WORD_UNDEFINED;
  *y = 1;
  for (int i = 0; i < n.count; i++) {
    ps_uint128 power;
    int64_t sum = 1;
    if (!ps_wide_power(n.primes[i], (uint64_t)x[1], &power) || power > INT64_MAX)
      return PS_WORD_TOO_LARGE;
    for (int e = 0; e < n.exponents[i]; e++)
      if (ps_word_gives(&sum, (ps_int128)power * sum + 1) != PS_WORD_EXACT)
        return PS_WORD_TOO_LARGE;
    if (__builtin_mul_overflow(*y, sum, y)) return PS_WORD_TOO_LARGE;
  }
  return PS_WORD_EXACT;
}

static bool sigma_exact(ps_exact_call *call) {
  return ps_are_rational(call, 2) && sum_of_powers(call, call->x[1]);
}

const ps_function ps_function_sigma = {
    PS_DISCRETE_PARTS(sigma), .parameters = {{"n", PS_FROM_1}, {"k", PS_FROM_0}}, .preset = 1,
    .values = PS_WHOLE_VALUES, .preimage = sigma_preimage};

static ps_interval moebius_range(ps_interval_call *call) { return (ps_interval){-1, 1}; }

static ps_word_result moebius_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  ps_factors n;
  if (!factor_word(x[0], &n)) return PS_WORD_UNDEFINED;
  *y = 1;
  for (int i = 0; i < n.count; i++) *y = n.exponents[i] > 1 ? 0 : -*y;
  return PS_WORD_EXACT;
}

static bool moebius_exact(ps_exact_call *call) {
  ps_big_factors n;
  if (!factor_argument(call, &n)) return false;
  int y = 1;
  for (int i = 0; i < n.count; i++) y = n.factors[i].exponent > 1 ? 0 : -y;
  return ps_gives_integer(call, ps_integer(y));
}

const ps_function ps_function_moebius = {
    PS_DISCRETE_PARTS(moebius), .parameters = {{"n", PS_FROM_1}}, .values = PS_WHOLE_VALUES};

// A bound below the i-th prime, from 0. The product of these first ones is exact in doubles.
static double least_prime(int i) {
  static const double first[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43};
  return i < (int)(sizeof first / sizeof *first) ? first[i] : 32;
}

static ps_interval omega_range(ps_interval_call *call) {
  ps_interval n = call->x[0];
  if (isinf(n.hi)) return ps_at_least(n.lo > 1);
  int most = 0;
  double product = least_prime(0);
  while (product <= n.hi) product *= least_prime(++most);
  return (ps_interval){n.lo > 1, most};
}

static ps_interval omega_preimage(const ps_interval_call *call) {
  double product = 1;
  for (int i = 0; i < call->y.lo && product < INFINITY; i++) product *= least_prime(i);
  return call->y.hi == 0 ? ps_just(1) : ps_at_least(ps_min(product, DBL_MAX));
}

static ps_word_result omega_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  ps_factors n;
  return factor_word(x[0], &n) ? ps_word_gives(y, n.count) : PS_WORD_UNDEFINED;
}

static bool omega_exact(ps_exact_call *call) {
  ps_big_factors n;
  return factor_argument(call, &n) && ps_gives_integer(call, ps_integer(n.count));
}

const ps_function ps_function_omega = {PS_DISCRETE_PARTS(omega), .parameters = {{"n", PS_FROM_1}},
                                       .values = PS_WHOLE_VALUES, .preimage = omega_preimage};

// The p of n = p^k, or else 1: the exponential of von Mangoldt's function.
static ps_interval prime_base_range(ps_interval_call *call) {
  return (ps_interval){1, call->x[0].hi};
}

static ps_word_result prime_base_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  ps_factors n;
  return factor_word(x[0], &n) ? ps_word_gives(y, n.count == 1 ? n.primes[0] : 1)
                               : PS_WORD_UNDEFINED;
}

static bool prime_base_exact(ps_exact_call *call) {
  ps_big_factors n;
  return factor_argument(call, &n) &&
         ps_gives_integer(call, n.count == 1 ? n.factors[0].prime : ps_integer(1));
}

const ps_function ps_function_prime_base = {PS_DISCRETE_PARTS(prime_base),
                                            .parameters = {{"n", PS_FROM_1}},
                                            .values = PS_WHOLE_VALUES, .is_private = true};

const ps_function ps_function_mangoldt = {
    .name = "mangoldt", .parameters = {{"n", PS_FROM_1}}, .definition = "log(prime_base(x))"};
