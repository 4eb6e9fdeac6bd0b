// a // b, a % b, divides and powmod. Quotients round down, so a remainder has the sign of b.
#include "expr/functions/discrete.h"
#include "number/modular.h"

// floor(a / b) for b >= 0, where 0 and infinity stand for limits.
static ps_interval floor_of_ratio(double a, double b) {
  if (a == 0 || isinf(b)) return ps_just(a < 0 ? -1 : 0);
  double q = floor(a / fabs(b));
  if (!(fabs(q) < 0x1p53)) return (ps_interval){ps_down(q), ps_up(q)};
  return ps_just(fma(-q, b, a) < 0 ? q - 1 : q); // the division may have rounded up to an integer
}

static ps_interval floors_over_positive(ps_interval a, ps_interval b, bool whole) {
  if (b.hi <= 0) return PS_EMPTY;
  double least = ps_max(b.lo, whole ? 1 : 0);
  return (ps_interval){floor_of_ratio(a.lo, a.lo > 0 ? b.hi : least).lo,
                       floor_of_ratio(a.hi, a.hi < 0 ? b.hi : least).hi};
}

static ps_interval floors(const ps_interval_call *call) {
  ps_interval a = call->x[0], b = call->x[1];
  return ps_hull(floors_over_positive(a, b, call->whole[1]),
                 floors_over_positive(ps_negated(a), ps_negated(b), call->whole[1]));
}

static double mod_value(const ps_point_call *call) {
  double rest = fmod(call->x[0], call->x[1]);
  return rest != 0 && (rest < 0) != (call->x[1] < 0) ? rest + call->x[1] : rest;
}

static double floor_divide_value(const ps_point_call *call) {
  double a = call->x[0], b = call->x[1];
  if (b == 0 || (isinf(a) && isinf(b))) return NAN;
  ps_interval q = floor_of_ratio(b < 0 ? -a : a, fabs(b));
  return q.lo == q.hi ? q.lo : a / b;
}

static ps_interval floor_divide_range(ps_interval_call *call) {
  if (ps_holds(call->x[1], 0)) ps_note_trouble(&call->trouble, PS_POLE);
  return floors(call);
}

static ps_interval floor_divide_preimage(const ps_interval_call *call) {
  ps_interval b = call->x[1], ratio = {call->y.lo, ps_sum(call->y, ps_just(1)).hi};
  return call->k == 0 ? ps_product(b, ratio) : ps_factor_preimage(b, ratio, call->x[0]);
}

static ps_word_result floor_divide_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return x[1] == 0 ? PS_WORD_UNDEFINED : ps_word_gives(y, ps_wide_floor(x[0], x[1]));
}

static bool floor_divide_exact(ps_exact_call *call) {
  ps_number a = call->x[0], b = call->x[1];
  if (ps_number_is(b, 0)) return ps_gives(call, ps_somewhere_in(PS_EMPTY));
  if (ps_number_is_whole(a) && ps_number_is_whole(b))
    return ps_gives_integer(call, ps_big_floor(&call->arithmetic->arena, a.exact, b.exact));
  ps_number ratio = ps_number_quotient(call->arithmetic, a, b);
  if (ratio.kind == PS_UNDEFINED) return ps_gives(call, ratio);
  ps_big q;
  return ps_number_floor(call->arithmetic, ratio, &q) && ps_gives_integer(call, q);
}

const ps_function ps_function_floor_divide = {
    PS_DISCRETE_PARTS(floor_divide), .parameters = {{"a", PS_ANY_REAL}, {"b", PS_ANY_REAL}},
    .values = PS_WHOLE_VALUES,       .is_private = true,
    .value = floor_divide_value,     .preimage = floor_divide_preimage};

static ps_interval remainders(ps_interval b, bool whole) {
  if (b.lo == 0 && b.hi == 0) return PS_EMPTY;
  if (whole) b = (ps_interval){ps_after(b.lo), ps_before(b.hi)};
  return (ps_interval){ps_min(b.lo, 0), ps_max(b.hi, 0)};
}

static ps_interval divisors_leaving(ps_interval rest, bool whole) {
  if (rest.lo > 0) return ps_at_least(whole ? ps_after(rest.lo) : rest.lo);
  return rest.hi < 0 ? ps_at_most(whole ? ps_before(rest.hi) : rest.hi) : PS_ALL_REALS;
}

static double mod_slope(const ps_point_call *call) {
  return call->k == 0 ? 1 : -floor_divide_value(call);
}

static ps_interval mod_range(ps_interval_call *call) {
  ps_interval a = call->x[0], b = call->x[1], q = floors(call);
  if (ps_is_empty(q)) return q;
  if (q.lo < q.hi) ps_note_trouble(&call->trouble, PS_JUMP);
  if (ps_holds(b, 0)) ps_note_trouble(&call->trouble, (ps_trouble)(PS_DOMAIN_EDGE | PS_JUMP));
  ps_interval y = q.lo == 0 && q.hi == 0 ? a : ps_difference(a, ps_product(b, q));
  return ps_meet(y, remainders(b, call->whole[0] && call->whole[1]));
}

static ps_interval mod_slopes(const ps_interval_call *call) {
  return call->k == 0 ? ps_just(1) : ps_negated(floors(call));
}

// A bound below the least number from `start` on that is in `rest` modulo m > 0.
static double next_congruent(double start, ps_interval rest, double m) {
  ps_interval turns = ps_quotient(ps_difference(ps_just(start), ps_just(rest.hi)), ps_just(m),
                                  &(ps_trouble){PS_SMOOTH});
  if (isinf(turns.lo)) return start;
  return ps_max(start, ps_sum(rest, ps_scaled(ps_just(m), ceil(turns.lo))).lo);
}

static ps_interval congruent_part(ps_interval x, ps_interval rest, double m) {
  return (ps_interval){next_congruent(x.lo, rest, m), -next_congruent(-x.hi, ps_negated(rest), m)};
}

// What is left of b, given that `multiple` is b times an integer in q.
static ps_interval divisors_of(ps_interval b, ps_interval q, ps_interval multiple) {
  if (ps_holds(q, 0) && ps_holds(multiple, 0)) return b;
  ps_interval left =
      q.hi >= 1 ? ps_factor_preimage(b, ps_meet(q, ps_at_least(1)), multiple) : PS_EMPTY;
  return q.lo <= -1 ? ps_hull(left, ps_factor_preimage(b, ps_meet(q, ps_at_most(-1)), multiple))
                    : left;
}

static ps_interval mod_preimage(const ps_interval_call *call) {
  ps_interval a = call->x[0], b = call->x[1], y = call->y, q = floors(call);
  if (ps_is_empty(q)) return q;
  if (call->k == 1)
    return ps_meet(divisors_of(b, q, ps_difference(a, y)),
                   divisors_leaving(y, call->whole[0] && call->whole[1]));
  return b.lo == b.hi ? congruent_part(a, y, fabs(b.lo)) : ps_sum(y, ps_product(b, q));
}

static ps_word_result mod_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return x[1] == 0 ? PS_WORD_UNDEFINED : ps_word_gives(y, ps_wide_modulo(x[0], x[1]));
}

static bool mod_exact(ps_exact_call *call) {
  ps_arithmetic *arithmetic = call->arithmetic;
  ps_number b = call->x[1];
  ps_rational rest;
  if (b.kind == PS_RATIONAL && !ps_number_is(b, 0) && ps_reduce(call, 0, b.exact, &rest))
    return ps_gives(call, ps_number_of(arithmetic, rest));
  if (!floor_divide_exact(call)) return false;
  return call->y.kind == PS_UNDEFINED ||
         ps_gives(call, ps_number_difference(arithmetic, call->x[0],
                                             ps_number_product(arithmetic, b, call->y)));
}

const ps_function ps_function_mod = {
    PS_SMOOTH_PARTS(mod),     .parameters = {{"a", PS_ANY_REAL}, {"b", PS_ANY_REAL}},
    .values = PS_KEEPS_WHOLE, .is_private = true,
    .value = mod_value,       .preimage = mod_preimage,
    .word = mod_word};

// The integers k for which k a may lie in b.
static ps_interval cofactors(const ps_interval_call *call) {
  ps_interval k = ps_factor_preimage(PS_ALL_REALS, call->x[0], call->x[1]);
  return (ps_interval){ceil(k.lo), floor(k.hi)};
}

static ps_interval divides_range(ps_interval_call *call) {
  ps_interval a = ps_absolute(call->x[0]), b = ps_absolute(call->x[1]);
  bool always = b.hi == 0 || (a.lo == 1 && a.hi == 1);
  return ps_truth(b.lo == 0 || (a.lo <= b.hi && !ps_is_empty(cofactors(call))), !always);
}

static ps_interval divides_preimage(const ps_interval_call *call) {
  ps_interval a = call->x[0], b = call->x[1], k = cofactors(call);
  if (ps_is_empty(k)) return k;
  if (call->k == 0) return divisors_of(a, k, b);
  return a.lo == a.hi && a.lo != 0 ? congruent_part(b, ps_just(0), fabs(a.lo)) : ps_product(a, k);
}

static ps_word_result divides_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, x[0] == 0 ? x[1] == 0
                                    : ps_word_magnitude(x[1]) % ps_word_magnitude(x[0]) == 0);
}

static bool divides_exact(ps_exact_call *call) {
  ps_rational rest;
  if (ps_number_is(call->x[0], 0))
    return !(ps_number_signs(call->x[1]) & PS_ZERO) && ps_gives_truth(call, false);
  return ps_are_rational(call, 1) && ps_reduce(call, 1, call->x[0].exact, &rest) &&
         ps_gives_truth(call, ps_rational_sign(rest) == 0);
}

const ps_function ps_function_divides = {
    PS_DISCRETE_PARTS(divides), .parameters = {{"a", PS_ANY_INTEGER}, {"b", PS_ANY_INTEGER}},
    .values = PS_TRUTH_VALUES, .preimage = divides_preimage};

// A negative exponent takes the inverse, which need not exist.
static ps_interval powmod_range(ps_interval_call *call) {
  if (call->x[1].lo < 0) ps_note_trouble(&call->trouble, PS_DOMAIN_EDGE);
  return remainders(call->x[2], true);
}

static ps_interval powmod_preimage(const ps_interval_call *call) {
  return call->k == 2 ? divisors_leaving(call->y, true) : PS_ALL_REALS;
}

static ps_word_result powmod_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  if (x[2] == 0) return PS_WORD_UNDEFINED;
  uint64_t m = ps_word_magnitude(x[2]), base = (uint64_t)ps_wide_modulo(x[0], m);
  if (x[1] < 0 && !ps_invmod(base, m, &base)) return PS_WORD_UNDEFINED;
  uint64_t power = ps_powmod(base, ps_word_magnitude(x[1]), m);
  return ps_word_gives(y, x[2] < 0 && power != 0 ? (ps_int128)power - m : power);
}

static bool powmod_exact(ps_exact_call *call) {
  ps_arena *arena = &call->arithmetic->arena;
  if (call->x[2].kind != PS_RATIONAL) return false;
  ps_big m = ps_big_abs(arena, call->x[2].exact), base, power;
  if (!ps_reduce(call, 0, m, &base)) return false;
  if (!ps_rational_is_whole(base)) return ps_gives(call, ps_somewhere_in(PS_EMPTY));
  if (call->x[1].kind == PS_RATIONAL && ps_rational_sign(call->x[1].exact) < 0) {
    if (!ps_big_invmod(arena, base, m, &base)) return ps_gives(call, ps_somewhere_in(PS_EMPTY));
    call->x[1] = ps_number_negated(call->arithmetic, call->x[1]);
  }
  return ps_reduce_power(call, base, 1, m, &power) &&
         ps_gives_integer(call, ps_big_modulo(arena, power, call->x[2].exact));
}

const ps_function ps_function_powmod = {
    PS_DISCRETE_PARTS(powmod),
    .parameters = {{"a", PS_ANY_INTEGER}, {"e", PS_ANY_INTEGER}, {"m", PS_NOT_0}},
    .values = PS_WHOLE_VALUES,
    .proviso = "'a' must have an inverse modulo 'm', since 'e' is negative",
    .preimage = powmod_preimage};
