// factorial and binomial.
#include "expr/functions/discrete.h"
#include "number/factorial.h"
#include "number/products.h"

enum {
  LAST_WORD_FACTORIAL = 20,
  FIRST_INFINITE_FACTORIAL = 171, // in doubles
  LAST_RESIDUE = 1 << 20,         // a factorial's residue takes a millisecond here
};

// n!, or for a greater n something that only has to be below it.
static ps_interval factorial_at(double n) {
  double product = 1;
  int last = (int)ps_min(n, FIRST_INFINITE_FACTORIAL);
  for (int i = 2; i <= last; i++) product *= i;
  return product < 0x1p53 ? ps_just(product) : ps_widened(ps_just(product), last * DBL_EPSILON);
}

static ps_interval factorial_range(ps_interval_call *call) {
  return (ps_interval){factorial_at(call->x[0].lo).lo, factorial_at(call->x[0].hi).hi};
}

static ps_interval factorial_preimage(const ps_interval_call *call) {
  ps_interval n = {0, 0}, product = ps_just(1);
  for (int i = 1; i <= FIRST_INFINITE_FACTORIAL && product.lo <= call->y.hi;
       i++) { // product is (i - 1)!
    if (product.hi < call->y.lo) n.lo = i;
    n.hi = i - 1;
    product = ps_scaled(product, i);
  }
  return product.lo <= call->y.hi ? ps_at_least(n.lo) : n;
}

static ps_word_result factorial_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  if (x[0] < 0 || x[0] > LAST_WORD_FACTORIAL)
    return x[0] < 0 ? PS_WORD_UNDEFINED : PS_WORD_TOO_LARGE;
  *y = 1;
  for (int i = 2; i <= x[0]; i++) *y *= i;
  return PS_WORD_EXACT;
}

static bool factorial_exact(ps_exact_call *call) {
  ps_arena *arena = &call->arithmetic->arena;
  if (!ps_are_rational(call, 1) || !ps_big_is_small(call->x[0].exact)) return false;
  ps_big n = call->x[0].exact, residue;
  double size = (double)n.small;
  if (ps_has_room(call->arithmetic, size * log2(size / M_E))) // n! > (n / e)^n
    return ps_gives_integer(call, ps_falling_product(arena, n, n.small));
  if (!call->thorough || n.small > LAST_RESIDUE) return false;
  if (!ps_factorial_for(call, n, ps_integer(PS_MODULUS), &residue)) return false;
  return ps_gives(call, (ps_number){.kind = PS_INEXACT,
                                    .range = factorial_at(size),
                                    .residue = (uint64_t)residue.small});
}

const ps_function ps_function_factorial = {
    PS_DISCRETE_PARTS(factorial), .parameters = {{"n", PS_FROM_0}}, .values = PS_WHOLE_VALUES,
    .preimage = factorial_preimage};

// For 0 <= k <= n. It at least doubles with each factor, so doubles overflow after 1024 of them.
static ps_interval binomial_at(double n, double k) {
  if (isinf(n)) return k == 0 ? ps_just(1) : ps_at_least(1);
  k = ps_min(k, n - k); // exact, where it is the less
  double product = 1;
  int count = 0;
  for (; count < k && product < INFINITY; count++) product *= (n - count) / (count + 1);
  return ps_widened(ps_just(product), (2 * count + 1) * DBL_EPSILON);
}

// It rises with n, and with k up to n / 2.
static ps_interval binomial_range(ps_interval_call *call) {
  ps_interval n = call->x[0], k = call->x[1], inside = ps_meet(k, (ps_interval){0, n.hi});
  if (ps_is_empty(inside)) return ps_just(0);
  double least =
      k.lo < 0 || k.hi > n.lo ? 0 : ps_min(binomial_at(n.lo, k.lo).lo, binomial_at(n.lo, k.hi).lo);
  return (ps_interval){least,
                       binomial_at(n.hi, ps_clamp(floor(n.hi / 2), inside.lo, inside.hi)).hi};
}

// Where 0 < k < n it is at least n.
static ps_interval binomial_preimage(const ps_interval_call *call) {
  ps_interval n = call->x[0], k = call->x[1], y = call->y;
  if (y.lo < 1) return PS_ALL_REALS;
  bool inner = y.lo > 1;
  if (call->k == 1) return (ps_interval){inner, inner ? ps_before(n.hi) : n.hi};
  return (ps_interval){k.lo, inner ? y.hi : k.lo > 0 ? ps_max(y.hi, k.hi) : INFINITY};
}

static ps_word_result binomial_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  int64_t n = x[0], k = x[1];
  if (n < 0) return PS_WORD_UNDEFINED;
  *y = 0 <= k && k <= n;
  for (int64_t i = 0; *y > 0 && i < k && i < n - k; i++)
    if (ps_word_gives(y, (ps_int128)*y * (n - i) / (i + 1)) != PS_WORD_EXACT)
      return PS_WORD_TOO_LARGE;
  return PS_WORD_EXACT;
}

static bool binomial_exact(ps_exact_call *call) {
  if (!ps_are_rational(call, 2)) return false;
  ps_arena *arena = &call->arithmetic->arena;
  ps_big n = call->x[0].exact, k = call->x[1].exact, other = ps_big_subtract(arena, n, k);
  if (ps_big_compare(other, k) < 0) k = other;
  if (ps_rational_sign(k) < 0) return ps_gives_integer(call, ps_integer(0));
  // It is at least (n / k)^k.
  double bits_each = ps_max(1, ps_rational_bits(n) - ps_rational_bits(k) - 1);
  if (!ps_has_room(call->arithmetic, ps_rational_value(k) * bits_each)) return false;
  if (ps_big_is_small(n))
    return ps_gives_integer(
        call, ps_big_from_natural(
                  arena, ps_natural_binomial(arena, (uint64_t)n.small, (uint64_t)k.small), false));
  return ps_gives_integer(call, ps_big_floor(arena, ps_falling_product(arena, n, k.small),
                                             ps_falling_product(arena, k, k.small)));
}

const ps_function ps_function_binomial = {PS_DISCRETE_PARTS(binomial),
                                          .parameters = {{"n", PS_FROM_0}, {"k", PS_ANY_INTEGER}},
                                          .values = PS_WHOLE_VALUES, .preimage = binomial_preimage};
