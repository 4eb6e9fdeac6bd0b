// The functions of the equation language. Each is one record, with all that is asked of it. The
// parser, the tracer and ps.NAME follow from the list below.
#ifndef PS_EXPR_FUNCTION_H
#define PS_EXPR_FUNCTION_H

#include "expr/tape.h"
#include "spline/spline.h"

// clang-format off
#define PS_FUNCTIONS(X) \
  X(abs) X(sqrt) X(exp) X(log) X(sin) X(cos) X(tan) X(sinpi) X(li) X(Li) X(R) \
  X(p) X(dp) X(pinv) X(dpinv) X(sin_p) X(cos_p) X(tan_p) X(log_p) X(exp_neg_p) \
  X(asymptote) X(dasymptote) X(log_to_base) X(asin) X(acos) X(atan) X(sinh) X(cosh) X(tanh) \
  X(floor) X(ceil) X(sign) X(min) X(max) X(mod) X(floor_divide) X(divides) X(powmod) \
  X(gcd) X(lcm) X(isqrt) X(is_square) X(is_integer) X(valuation) X(kronecker) X(digit_sum) \
  X(factorial) X(binomial) X(totient) X(sigma) X(divisor_count) X(moebius) X(omega) \
  X(prime_base) X(mangoldt) X(nth_prime) X(prime_pi) X(next_prime) X(prev_prime) \
  X(is_prime) X(is_prime_power) X(distinct) \
  X(equal) X(unequal) X(less) X(less_or_equal) X(and) X(or) X(not)
// clang-format on

#define PS_FUNCTION_INDEX(name) PS_FN_##name,
enum { PS_FUNCTIONS(PS_FUNCTION_INDEX) PS_FUNCTION_COUNT };

// A call in each arithmetic: the arguments x, the value y, and the argument k that is asked about.
typedef struct {
  ps_cursor *cursor;
  double x[PS_MAX_OPERANDS], y;
  int k;
} ps_point_call;

typedef struct {
  ps_cursor *cursor;
  ps_interval x[PS_MAX_OPERANDS], y;
  bool whole[PS_MAX_OPERANDS]; // the argument takes only integer values
  int k;
  ps_trouble trouble;
} ps_interval_call;

typedef struct {
  ps_cursor *cursor; // may be NULL, unless the function needs primes
  const ps_watch *watch;
  ps_arithmetic *arithmetic;
  const struct ps_reducer *reducer; // with `operands`, for the remainders of what is too long
  int operands[PS_MAX_OPERANDS];
  ps_number x[PS_MAX_OPERANDS], y;
  bool thorough; // long tests and factorings are allowed
  bool probable; // y rests on the BPSW test
  ps_status status;
} ps_exact_call;

typedef enum { PS_WORD_EXACT, PS_WORD_UNDEFINED, PS_WORD_TOO_LARGE } ps_word_result;

// Outside it a function is undefined, and a condition is false. All but the first hold integers.
typedef enum {
  PS_ANY_REAL,
  PS_ANY_INTEGER,
  PS_NOT_0,
  PS_FROM_0,
  PS_FROM_1,
  PS_FROM_2
} ps_parameter_domain;

typedef struct {
  const char *name;
  ps_parameter_domain domain;
} ps_parameter;

typedef enum {
  PS_REAL_VALUES,
  PS_KEEPS_WHOLE, // integers give an integer
  PS_WHOLE_VALUES,
  PS_TRUTH_VALUES, // a condition: 1 or 0
} ps_values;

// What more than two arguments mean.
typedef enum { PS_NO_MORE, PS_FOLDED, PS_EVERY_PAIR } ps_variadic;

typedef struct {
  const char *name;
  ps_parameter parameters[PS_MAX_OPERANDS]; // none stands for one real, "x"
  int preset;                               // for a last argument that may be left out; else 0
  const char *proviso; // what else the arguments must satisfy, for an error message
  ps_variadic variadic;
  ps_values values;
  bool is_private;   // neither text nor ps.NAME has it under this name
  bool needs_primes; // it reads the cursor
  bool is_lenient;   // it may be defined where an argument is not

  // A composite is this text in x and y. It has no node, and needs at most `real`.
  const char *definition;

  // At a point: `real` for a function of one real that needs no primes, or else `value`. One of
  // integers needs neither, if it has `word`. Without `slope` and `slopes` it is a step function.
  double (*real)(double x);
  double (*value)(const ps_point_call *call);
  double (*slope)(const ps_point_call *call);

  // Over intervals, which have been cut to the parameters' domains. `slopes` must bound every
  // difference quotient where there is no trouble.
  ps_interval (*range)(ps_interval_call *call);
  ps_interval (*slopes)(const ps_interval_call *call);

  // The rest may be NULL.

  // The slopes between two points, given the ranges of their mean and their difference.
  ps_interval (*secants)(ps_interval mean, ps_interval difference);
  // Where argument k can lie, given that the value lies in y. A condition of integers is asked only
  // where it is true.
  ps_interval (*preimage)(const ps_interval_call *call);
  // On machine integers, whether or not they are in the domain.
  ps_word_result (*word)(ps_cursor *cursor, const int64_t *x, int64_t *y);
  // Sets y, if it can tell more than `range` does. Exact arguments are in the domain.
  bool (*exact)(ps_exact_call *call);
  // The value at p(x), for a function that would magnify the rounding of p(x).
  double (*value_at_p)(ps_cursor *cursor, double x);
} ps_function;

// What every differentiable function has, from routines named sin_slope and so on.
#define PS_SMOOTH_PARTS(f)                                                                         \
  .name = #f, .slope = f##_slope, .range = f##_range, .slopes = f##_slopes, .exact = f##_exact

#define PS_FUNCTION_RECORD(name) extern const ps_function ps_function_##name;
PS_FUNCTIONS(PS_FUNCTION_RECORD)

const ps_function *ps_function_at(int index);
int ps_function_named(const char *name); // its index, or -1

static inline int ps_arity(const ps_function *function) {
  return 1 + (function->parameters[1].name != NULL) + (function->parameters[2].name != NULL);
}

static inline bool ps_takes_integers(const ps_function *function) {
  return function->parameters[0].domain != PS_ANY_REAL;
}

static inline bool ps_is_relation(ps_node node) {
  return node.op == PS_CALL && node.function >= PS_FN_equal && node.function <= PS_FN_less_or_equal;
}

static inline double ps_domain_start(ps_parameter_domain domain) {
  return domain >= PS_FROM_0 ? (double)(domain - PS_FROM_0) : -INFINITY;
}

static inline bool ps_domain_holds(ps_parameter_domain domain, double integer) {
  return integer >= ps_domain_start(domain) && (domain != PS_NOT_0 || integer != 0);
}

// For `word`.
static inline ps_word_result ps_word_gives(int64_t *y, ps_int128 value) {
  *y = (int64_t)value;
  return *y == value ? PS_WORD_EXACT : PS_WORD_TOO_LARGE;
}

// For `exact`.
static inline bool ps_gives(ps_exact_call *call, ps_number y) {
  call->y = y;
  return true;
}

static inline bool ps_known_value(ps_exact_call *call, int64_t argument, int64_t value) {
  return ps_number_is(call->x[0], argument) && ps_gives(call, ps_exactly(ps_integer(value)));
}

#endif
