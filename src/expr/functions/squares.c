// isqrt, is_square and is_integer.
#include "expr/functions/discrete.h"
#include "number/modular.h"

static ps_interval roots(ps_interval n) { return ps_square_root(n, &(ps_trouble){PS_SMOOTH}); }

static double floor_of_root(double n, double otherwise) {
  return n < 0x1p64 ? (double)ps_word_isqrt((uint64_t)n) : floor(otherwise);
}

static ps_interval isqrt_range(ps_interval_call *call) {
  ps_interval n = call->x[0], root = roots(n);
  return (ps_interval){floor_of_root(n.lo, root.lo), floor_of_root(n.hi, root.hi)};
}

static ps_interval isqrt_preimage(const ps_interval_call *call) {
  double beyond = ps_whole_power(ps_sum(call->y, ps_just(1)), 2).hi;
  return (ps_interval){ps_whole_power(call->y, 2).lo, ps_before(floor(beyond))};
}

static ps_word_result isqrt_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return x[0] < 0 ? PS_WORD_UNDEFINED : ps_word_gives(y, ps_word_isqrt((uint64_t)x[0]));
}

static bool isqrt_exact(ps_exact_call *call) {
  return ps_are_rational(call, 1) &&
         ps_gives_integer(call, ps_big_root(&call->arithmetic->arena, call->x[0].exact, 2));
}

const ps_function ps_function_isqrt = {PS_DISCRETE_PARTS(isqrt), .parameters = {{"n", PS_FROM_0}},
                                       .values = PS_WHOLE_VALUES, .preimage = isqrt_preimage};

static ps_interval is_square_preimage(const ps_interval_call *call) {
  ps_interval root = roots(call->x[0]);
  root = (ps_interval){ceil(root.lo), floor(root.hi)};
  return ps_is_empty(root) ? root : ps_whole_power(root, 2);
}

static ps_interval is_square_range(ps_interval_call *call) {
  return ps_truth(!ps_is_empty(is_square_preimage(call)), call->x[0].hi > 1);
}

static ps_word_result is_square_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, x[0] >= 0 && ps_word_is_square((uint64_t)x[0], NULL));
}

// A number that is too long is no square if it is none modulo a prime. Each of these rules out
// half. They are large, so that they divide no factorial in reach.
static bool is_no_residue(ps_exact_call *call) {
  static const int32_t below_2_to_31[] = {1,   19,  61,  69,  85,  99,  105, 151, 159, 171, 225,
                                          249, 295, 325, 379, 399, 411, 469, 477, 511, 525, 571,
                                          579, 589, 595, 615, 619, 697, 699, 705, 711, 727};
  for (size_t i = 0; i < sizeof below_2_to_31 / sizeof *below_2_to_31; i++) {
    int64_t prime = (INT64_C(1) << 31) - below_2_to_31[i];
    ps_rational rest;
    if (!ps_reduce(call, 0, ps_integer(prime), &rest)) return false;
    if (!ps_rational_is_whole(rest) || ps_kronecker(rest.small, prime) < 0) return true;
  }
  return false;
}

static bool is_square_exact(ps_exact_call *call) {
  if (!ps_are_rational(call, 1)) return is_no_residue(call) && ps_gives_truth(call, false);
  return ps_gives_truth(call, ps_big_is_square(&call->arithmetic->arena, call->x[0].exact, NULL));
}

const ps_function ps_function_is_square = {
    PS_DISCRETE_PARTS(is_square), .parameters = {{"n", PS_FROM_0}}, .values = PS_TRUTH_VALUES,
    .preimage = is_square_preimage};

// Its domain says it all.
static ps_interval is_integer_range(ps_interval_call *call) { return ps_just(1); }

static ps_word_result is_integer_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, true);
}

static bool is_integer_exact(ps_exact_call *call) {
  ps_rational rest;
  return ps_reduce(call, 0, ps_integer(1), &rest) &&
         ps_gives_truth(call, ps_rational_sign(rest) == 0);
}

const ps_function ps_function_is_integer = {PS_DISCRETE_PARTS(is_integer),
                                            .parameters = {{"x", PS_ANY_INTEGER}},
                                            .values = PS_TRUTH_VALUES};
