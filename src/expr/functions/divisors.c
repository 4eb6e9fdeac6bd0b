// gcd, lcm, valuation, kronecker and digit_sum: what repeated division tells.
#include "expr/functions/discrete.h"
#include "number/digits.h"
#include "number/easy_factors.h"
#include "number/factorial.h"
#include "number/modular.h"

static ps_interval gcd_range(ps_interval_call *call) {
  ps_interval a = ps_absolute(call->x[0]), b = ps_absolute(call->x[1]);
  double most = ps_min(a.lo > 0 ? a.hi : INFINITY, b.lo > 0 ? b.hi : INFINITY);
  return (ps_interval){a.lo > 0 || b.lo > 0, ps_min(most, ps_max(a.hi, b.hi))};
}

static ps_interval gcd_preimage(const ps_interval_call *call) {
  ps_interval x = call->x[call->k];
  if (call->y.hi == 0) return call->y;
  return ps_hull(ps_meet(x, ps_just(0)), ps_with_absolute(x, ps_at_least(call->y.lo)));
}

static ps_word_result gcd_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, ps_word_gcd(ps_word_magnitude(x[0]), ps_word_magnitude(x[1])));
}

// One argument may be too long, since only its remainder by the other matters.
static bool gcd_exact(ps_exact_call *call) {
  int known = call->x[0].kind == PS_RATIONAL && !ps_number_is(call->x[0], 0) ? 0 : 1;
  ps_number m = call->x[known];
  ps_rational rest;
  if (m.kind != PS_RATIONAL || ps_number_is(m, 0) || !ps_reduce(call, !known, m.exact, &rest))
    return false;
  if (!ps_rational_is_whole(rest)) return ps_gives(call, ps_somewhere_in(PS_EMPTY));
  return ps_gives_integer(call, ps_big_gcd(&call->arithmetic->arena, rest, m.exact));
}

const ps_function ps_function_gcd = {
    PS_DISCRETE_PARTS(gcd), .parameters = {{"a", PS_ANY_INTEGER}, {"b", PS_ANY_INTEGER}},
    .variadic = PS_FOLDED, .values = PS_WHOLE_VALUES, .preimage = gcd_preimage};

static ps_interval lcm_range(ps_interval_call *call) {
  ps_interval a = ps_absolute(call->x[0]), b = ps_absolute(call->x[1]);
  return (ps_interval){a.lo > 0 && b.lo > 0 ? ps_max(a.lo, b.lo) : 0, ps_product(a, b).hi};
}

static ps_interval lcm_preimage(const ps_interval_call *call) {
  if (call->y.lo <= 0) return PS_ALL_REALS;
  double least = ps_down(call->y.lo / ps_max(ps_magnitude(call->x[!call->k]), 1));
  return ps_with_absolute(call->x[call->k], (ps_interval){ps_max(least, 1), call->y.hi});
}

static ps_word_result lcm_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  uint64_t a = ps_word_magnitude(x[0]), b = ps_word_magnitude(x[1]);
  return ps_word_gives(y, a == 0 ? 0 : (ps_int128)(a / ps_word_gcd(a, b)) * b);
}

static bool lcm_exact(ps_exact_call *call) {
  if (!ps_are_rational(call, 2)) return false;
  ps_arena *arena = &call->arithmetic->arena;
  ps_big a = call->x[0].exact, b = call->x[1].exact; // not both 0, which are words
  ps_big multiple = ps_big_multiply(arena, ps_big_floor(arena, a, ps_big_gcd(arena, a, b)), b);
  return ps_gives_integer(call, ps_big_abs(arena, multiple));
}

const ps_function ps_function_lcm = {
    PS_DISCRETE_PARTS(lcm), .parameters = {{"a", PS_ANY_INTEGER}, {"b", PS_ANY_INTEGER}},
    .variadic = PS_FOLDED, .values = PS_WHOLE_VALUES, .preimage = lcm_preimage};

static double most_digits(ps_interval n, ps_interval base) {
  return floor(ps_estimated(0, log(ps_max(ps_magnitude(n), 1)) / log(base.lo)).hi) + 1;
}

static ps_interval valuation_range(ps_interval_call *call) {
  return (ps_interval){0, most_digits(call->x[0], call->x[1]) - 1};
}

static ps_interval valuation_preimage(const ps_interval_call *call) {
  if (call->y.lo < 1) return PS_ALL_REALS;
  if (call->k == 1)
    return ps_at_most(ps_estimated(0, pow(ps_magnitude(call->x[0]), 1 / call->y.lo)).hi);
  return ps_with_absolute(call->x[0], ps_estimated(pow(call->x[1].lo, call->y.lo), INFINITY));
}

static ps_word_result valuation_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  if (x[0] == 0 || x[1] < 2) return PS_WORD_UNDEFINED;
  if (x[1] == 2) return ps_word_gives(y, __builtin_ctzll((uint64_t)x[0]));
  *y = 0;
  for (int64_t n = x[0]; n % x[1] == 0; n /= x[1]) ++*y;
  return PS_WORD_EXACT;
}

// Of n!, by Legendre's formula.
static bool valuation_of_factorial(ps_exact_call *call) {
  const ps_reducer *seen = call->reducer;
  if (seen == NULL || !ps_calls(seen->tape->nodes[call->operands[0]], PS_FN_factorial))
    return false;
  ps_number n = seen->numbers[seen->tape->nodes[call->operands[0]].a];
  if (n.kind != PS_RATIONAL || !ps_big_is_small(n.exact) || !ps_big_is_small(call->x[1].exact))
    return false;
  return ps_gives_integer(call, ps_integer((int64_t)ps_factorial_valuation(
                                    (uint64_t)n.exact.small, (uint64_t)call->x[1].exact.small)));
}

// A number that is too long has the valuation of its remainder by any power of p that leaves one.
static bool valuation_exact(ps_exact_call *call) {
  ps_arena *arena = &call->arithmetic->arena;
  if (call->x[1].kind != PS_RATIONAL) return false;
  ps_big n = ps_integer(0), p = call->x[1].exact;
  if (call->x[0].kind == PS_RATIONAL) n = call->x[0].exact;
  if (call->x[0].kind != PS_RATIONAL && valuation_of_factorial(call)) return true;
  for (ps_big power = p; ps_rational_sign(n) == 0; power = ps_big_multiply(arena, power, power))
    if (arena->failed || !ps_has_room(call->arithmetic, ps_rational_bits(power)) ||
        !ps_reduce(call, 0, power, &n))
      return false;
  if (!ps_rational_is_whole(n)) return ps_gives(call, ps_somewhere_in(PS_EMPTY));
  ps_natural size = ps_big_magnitude(arena, n), factor = ps_big_magnitude(arena, p);
  return !arena->failed &&
         ps_gives_integer(call, ps_integer(ps_natural_remove(arena, &size, factor)));
}

const ps_function ps_function_valuation = {
    PS_DISCRETE_PARTS(valuation), .parameters = {{"n", PS_NOT_0}, {"p", PS_FROM_2}},
    .values = PS_WHOLE_VALUES, .preimage = valuation_preimage};

static ps_interval kronecker_range(ps_interval_call *call) { return (ps_interval){-1, 1}; }

static ps_word_result kronecker_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, ps_kronecker(x[0], x[1]));
}

// For n > 0 the symbol has the period 4 n in a.
static bool kronecker_exact(ps_exact_call *call) {
  ps_arena *arena = &call->arithmetic->arena;
  if (call->x[1].kind != PS_RATIONAL) return false;
  ps_big a = call->x[0].exact, n = call->x[1].exact;
  if (call->x[0].kind != PS_RATIONAL &&
      (ps_rational_sign(n) <= 0 ||
       !ps_reduce(call, 0, ps_big_multiply(arena, ps_integer(4), n), &a)))
    return false;
  if (!ps_rational_is_whole(a)) return ps_gives(call, ps_somewhere_in(PS_EMPTY));
  return ps_gives_integer(call, ps_integer(ps_big_kronecker(arena, a, n)));
}

const ps_function ps_function_kronecker = {
    PS_DISCRETE_PARTS(kronecker), .parameters = {{"a", PS_ANY_INTEGER}, {"n", PS_ANY_INTEGER}},
    .values = PS_WHOLE_VALUES};

// The numbers from lo to hi share their first digits. The next lies between theirs, and the rest
// are free.
static ps_interval sums_between(uint64_t lo, uint64_t hi, uint64_t base) {
  int free_digits = 0;
  for (; lo / base != hi / base; lo /= base, hi /= base) free_digits++;
  ps_interval first =
      ps_from_integers((int64_t)ps_word_digit_sum(lo, base), (int64_t)ps_word_digit_sum(hi, base));
  return ps_sum(first, ps_scaled(ps_from_integers(0, (int64_t)base - 1), free_digits));
}

static ps_interval digit_sum_range(ps_interval_call *call) {
  ps_interval n = ps_absolute(call->x[0]), base = call->x[1], y = {n.lo > 0, n.hi};
  if (base.lo == base.hi && n.hi < 0x1p63 && base.hi < 0x1p63)
    return ps_meet(y, sums_between((uint64_t)n.lo, (uint64_t)n.hi, (uint64_t)base.lo));
  return ps_meet(y, ps_at_most(ps_product_up(ps_before(base.hi), most_digits(n, base))));
}

static ps_interval digit_sum_preimage(const ps_interval_call *call) {
  if (call->k == 1) return PS_ALL_REALS;
  return call->y.hi == 0 ? call->y : ps_with_absolute(call->x[0], ps_at_least(call->y.lo));
}

static ps_word_result digit_sum_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  if (x[1] < 2) return PS_WORD_UNDEFINED;
  return ps_word_gives(y, (int64_t)ps_word_digit_sum(ps_word_magnitude(x[0]), (uint64_t)x[1]));
}

// It is split at a power of the base that has about half its length.
static ps_big long_digit_sum(ps_arena *arena, ps_big n, ps_big base) {
  if (arena->failed || ps_big_compare(n, base) < 0) return n;
  if (ps_big_is_small(base))
    return ps_big_from_wide(arena, (ps_int128)ps_natural_digit_sum(
                                       arena, ps_big_magnitude(arena, n), (uint64_t)base.small));
  int digits = ps_rational_bits(n) / ps_rational_bits(base) / 2;
  ps_big unit = ps_rational_power(arena, base, digits > 1 ? (uint64_t)digits : 1);
  return ps_big_add(arena, long_digit_sum(arena, ps_big_floor(arena, n, unit), base),
                    long_digit_sum(arena, ps_big_modulo(arena, n, unit), base));
}

static bool digit_sum_exact(ps_exact_call *call) {
  ps_arena *arena = &call->arithmetic->arena;
  return ps_are_rational(call, 2) &&
         ps_gives_integer(
             call, long_digit_sum(arena, ps_big_abs(arena, call->x[0].exact), call->x[1].exact));
}

const ps_function ps_function_digit_sum = {
    PS_DISCRETE_PARTS(digit_sum), .parameters = {{"n", PS_ANY_INTEGER}, {"base", PS_FROM_2}},
    .preset = 10, .values = PS_WHOLE_VALUES, .preimage = digit_sum_preimage};
