// Relations and connectives. Truth is 1, falsehood 0, and undefined is the third value.
#include "expr/functions/discrete.h"

// A relation is the set of signs that it allows a - b.
enum {
  EQUAL = PS_ZERO,
  UNEQUAL = PS_NEGATIVE | PS_POSITIVE,
  LESS = PS_NEGATIVE,
  LESS_OR_EQUAL = PS_NEGATIVE | PS_ZERO,
  ANY_SIGN = UNEQUAL | PS_ZERO
};

static int signs_between(ps_interval a, ps_interval b) {
  return (a.lo < b.hi ? PS_NEGATIVE : 0) | (ps_is_empty(ps_meet(a, b)) ? 0 : PS_ZERO) |
         (a.hi > b.lo ? PS_POSITIVE : 0);
}

static ps_interval verdict(int possible, int allowed) {
  return ps_truth(possible & allowed, possible & ~allowed);
}

static ps_interval relation_preimage(const ps_interval_call *call, int allowed) {
  if (call->y.lo < call->y.hi) return PS_ALL_REALS;
  if (call->y.lo == 0) allowed ^= ANY_SIGN;
  ps_interval x = call->x[call->k], other = call->x[!call->k];
  bool whole = call->whole[0] && call->whole[1];
  ps_interval left = allowed & PS_ZERO ? ps_meet(x, other) : PS_EMPTY;
  if (allowed & (call->k == 0 ? PS_NEGATIVE : PS_POSITIVE))
    left = ps_hull(left, ps_meet(x, ps_at_most(whole ? ps_before(other.hi) : other.hi)));
  if (allowed & (call->k == 0 ? PS_POSITIVE : PS_NEGATIVE))
    left = ps_hull(left, ps_meet(x, ps_at_least(whole ? ps_after(other.lo) : other.lo)));
  return left;
}

static bool relation_exact(ps_exact_call *call, int allowed) {
  int possible = PS_ZERO;
  if (call->operands[0] != call->operands[1])
    possible = ps_number_signs(ps_number_difference(call->arithmetic, call->x[0], call->x[1]));
  ps_interval truth = verdict(possible, allowed);
  return truth.lo == truth.hi && ps_gives_truth(call, truth.lo == 1);
}

#define RELATION(f, allowed, operator)                                                             \
  static double f##_value(const ps_point_call *call) { return call->x[0] operator call->x[1]; }    \
  static ps_interval f##_range(ps_interval_call *call) {                                           \
    return verdict(signs_between(call->x[0], call->x[1]), allowed);                                \
  }                                                                                                \
  static ps_interval f##_preimage(const ps_interval_call *call) {                                  \
    return relation_preimage(call, allowed);                                                       \
  }                                                                                                \
  static ps_word_result f##_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {                \
    return ps_word_gives(y, x[0] operator x[1]);                                                   \
  }                                                                                                \
  static bool f##_exact(ps_exact_call *call) { return relation_exact(call, allowed); }             \
  const ps_function ps_function_##f = {                                                            \
      PS_DISCRETE_PARTS(f),      .parameters = {{"a", PS_ANY_REAL}, {"b", PS_ANY_REAL}},           \
      .values = PS_TRUTH_VALUES, .is_private = true,                                               \
      .value = f##_value,        .preimage = f##_preimage};

RELATION(equal, EQUAL, ==)
RELATION(unequal, UNEQUAL, !=)
RELATION(less, LESS, <)
RELATION(less_or_equal, LESS_OR_EQUAL, <=)

// On the tape it is `unequal`, for every pair.
const ps_function ps_function_distinct = {.name = "distinct",
                                          .parameters = {{"a", PS_ANY_REAL}, {"b", PS_ANY_REAL}},
                                          .variadic = PS_EVERY_PAIR,
                                          .values = PS_TRUTH_VALUES,
                                          .value = unequal_value,
                                          .range = unequal_range,
                                          .word = unequal_word};

// One operand with the decisive value gives that value: 0 for `and`, and 1 for `or`.
static double connective_value(const double *x, double decisive) {
  if (x[0] == decisive || x[1] == decisive) return decisive;
  return isnan(x[0]) ? x[0] : x[1];
}

static ps_interval connective_range(const ps_interval *x, double decisive) {
  bool may_decide = ps_holds(x[0], decisive) || ps_holds(x[1], decisive);
  bool may_not = ps_holds(x[0], 1 - decisive) && ps_holds(x[1], 1 - decisive);
  return decisive == 1 ? ps_truth(may_decide, may_not) : ps_truth(may_not, may_decide);
}

// It narrows an operand only where that operand must be defined.
static ps_interval connective_preimage(const ps_interval_call *call, double decisive) {
  if (call->y.lo < call->y.hi) return PS_ALL_REALS;
  return call->y.lo == decisive && ps_holds(call->x[!call->k], decisive) ? PS_ALL_REALS : call->y;
}

#define CONNECTIVE(f, decisive, operator)                                                          \
  static double f##_value(const ps_point_call *call) {                                             \
    return connective_value(call->x, decisive);                                                    \
  }                                                                                                \
  static ps_interval f##_range(ps_interval_call *call) {                                           \
    return connective_range(call->x, decisive);                                                    \
  }                                                                                                \
  static ps_interval f##_preimage(const ps_interval_call *call) {                                  \
    return connective_preimage(call, decisive);                                                    \
  }                                                                                                \
  static ps_word_result f##_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {                \
    return ps_word_gives(y, x[0] operator x[1]);                                                   \
  }                                                                                                \
  const ps_function ps_function_##f = {.name = #f,                                                 \
                                       .parameters = {{"a", PS_ANY_REAL}, {"b", PS_ANY_REAL}},     \
                                       .values = PS_TRUTH_VALUES,                                  \
                                       .is_private = true,                                         \
                                       .is_lenient = true,                                         \
                                       .value = f##_value,                                         \
                                       .range = f##_range,                                         \
                                       .preimage = f##_preimage,                                   \
                                       .word = f##_word};

CONNECTIVE(and, 0, &&)
CONNECTIVE(or, 1, ||)

static double not_value(double x) { return 1 - x; }
static ps_interval opposite(ps_interval truth) { return (ps_interval){1 - truth.hi, 1 - truth.lo}; }
static ps_interval not_range(ps_interval_call *call) { return opposite(call->x[0]); }
static ps_interval not_preimage(const ps_interval_call *call) { return opposite(call->y); }

static ps_word_result not_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, !x[0]);
}

const ps_function ps_function_not = {.name = "not",
                                     .values = PS_TRUTH_VALUES,
                                     .is_private = true,
                                     .real = not_value,
                                     .range = not_range,
                                     .preimage = not_preimage,
                                     .word = not_word};
