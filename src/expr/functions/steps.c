// floor, ceil, sign, min and max.
#include "expr/functions/discrete.h"

static ps_word_result same_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, x[0]);
}

static ps_interval floor_range(ps_interval_call *call) {
  return (ps_interval){floor(call->x[0].lo), floor(call->x[0].hi)};
}

static ps_interval floor_preimage(const ps_interval_call *call) {
  return call->whole[0] ? call->y : (ps_interval){call->y.lo, ps_sum(call->y, ps_just(1)).hi};
}

static bool floor_exact(ps_exact_call *call) {
  ps_big y;
  return ps_number_floor(call->arithmetic, call->x[0], &y) && ps_gives_integer(call, y);
}

const ps_function ps_function_floor = {.name = "floor",
                                       .values = PS_WHOLE_VALUES,
                                       .real = floor,
                                       .range = floor_range,
                                       .preimage = floor_preimage,
                                       .word = same_word,
                                       .exact = floor_exact};

static ps_interval ceil_range(ps_interval_call *call) {
  return (ps_interval){ceil(call->x[0].lo), ceil(call->x[0].hi)};
}

static ps_interval ceil_preimage(const ps_interval_call *call) {
  return call->whole[0] ? call->y : (ps_interval){ps_sum(call->y, ps_just(-1)).lo, call->y.hi};
}

static bool ceil_exact(ps_exact_call *call) {
  ps_big y;
  return ps_number_floor(call->arithmetic, ps_number_negated(call->arithmetic, call->x[0]), &y) &&
         ps_gives_integer(call, ps_rational_negated(&call->arithmetic->arena, y));
}

const ps_function ps_function_ceil = {.name = "ceil",
                                      .values = PS_WHOLE_VALUES,
                                      .real = ceil,
                                      .range = ceil_range,
                                      .preimage = ceil_preimage,
                                      .word = same_word,
                                      .exact = ceil_exact};

static double sign_of(double x) { return isnan(x) ? x : (x > 0) - (x < 0); }

static ps_interval sign_range(ps_interval_call *call) {
  return (ps_interval){sign_of(call->x[0].lo), sign_of(call->x[0].hi)};
}

static ps_interval sign_preimage(const ps_interval_call *call) {
  ps_interval y = call->y;
  return (ps_interval){y.lo < 0 ? -INFINITY : y.lo * call->whole[0],
                       y.hi > 0 ? INFINITY : y.hi * call->whole[0]};
}

static ps_word_result sign_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, (x[0] > 0) - (x[0] < 0));
}

static bool sign_exact(ps_exact_call *call) {
  return call->x[0].kind != PS_INEXACT &&
         ps_gives_integer(call, ps_integer(ps_rational_sign(call->x[0].exact)));
}

const ps_function ps_function_sign = {PS_DISCRETE_PARTS(sign), .values = PS_WHOLE_VALUES,
                                      .real = sign_of, .preimage = sign_preimage};

// What max asks is what min asks of the negated numbers.
static ps_interval least_slopes(ps_interval x, ps_interval other) {
  return x.hi < other.lo ? ps_just(1) : (ps_interval){0, x.lo <= other.hi};
}

static ps_interval least_preimage(ps_interval other, ps_interval y) {
  return other.lo > y.hi ? y : ps_at_least(y.lo);
}

// Gives the first argument if a - b has none of the signs `against`, and the second if it has no
// other.
static bool choose(ps_exact_call *call, int against) {
  int signs = ps_number_signs(ps_number_difference(call->arithmetic, call->x[0], call->x[1]));
  if (!(signs & against)) return ps_gives(call, call->x[0]);
  return !(signs & ~(against | PS_ZERO)) && ps_gives(call, call->x[1]);
}

static double chosen_slope(const ps_point_call *call) {
  return (call->y == call->x[0]) == (call->k == 0);
}

static double min_value(const ps_point_call *call) { return ps_min(call->x[0], call->x[1]); }

static ps_interval min_range(ps_interval_call *call) {
  return (ps_interval){ps_min(call->x[0].lo, call->x[1].lo), ps_min(call->x[0].hi, call->x[1].hi)};
}

static ps_interval min_slopes(const ps_interval_call *call) {
  return least_slopes(call->x[call->k], call->x[!call->k]);
}

static ps_interval min_preimage(const ps_interval_call *call) {
  return least_preimage(call->x[!call->k], call->y);
}

static ps_word_result min_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, x[x[1] < x[0]]);
}

static bool min_exact(ps_exact_call *call) { return choose(call, PS_POSITIVE); }

const ps_function ps_function_min = {
    PS_DISCRETE_PARTS(min), .parameters = {{"a", PS_ANY_REAL}, {"b", PS_ANY_REAL}},
    .variadic = PS_FOLDED,  .values = PS_KEEPS_WHOLE,
    .value = min_value,     .slope = chosen_slope,
    .slopes = min_slopes,   .preimage = min_preimage};

static double max_value(const ps_point_call *call) { return ps_max(call->x[0], call->x[1]); }

static ps_interval max_range(ps_interval_call *call) {
  return (ps_interval){ps_max(call->x[0].lo, call->x[1].lo), ps_max(call->x[0].hi, call->x[1].hi)};
}

static ps_interval max_slopes(const ps_interval_call *call) {
  return least_slopes(ps_negated(call->x[call->k]), ps_negated(call->x[!call->k]));
}

static ps_interval max_preimage(const ps_interval_call *call) {
  return ps_negated(least_preimage(ps_negated(call->x[!call->k]), ps_negated(call->y)));
}

static ps_word_result max_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, x[x[1] > x[0]]);
}

static bool max_exact(ps_exact_call *call) { return choose(call, PS_NEGATIVE); }

const ps_function ps_function_max = {
    PS_DISCRETE_PARTS(max), .parameters = {{"a", PS_ANY_REAL}, {"b", PS_ANY_REAL}},
    .variadic = PS_FOLDED,  .values = PS_KEEPS_WHOLE,
    .value = max_value,     .slope = chosen_slope,
    .slopes = max_slopes,   .preimage = max_preimage};
