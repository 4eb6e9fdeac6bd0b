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
  X(asymptote) X(dasymptote)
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
  ps_cursor *cursor;
  ps_arithmetic *arithmetic;
  ps_number x[PS_MAX_OPERANDS], y;
} ps_exact_call;

typedef struct {
  const char *name;
  const char *parameters[PS_MAX_OPERANDS]; // none stands for one, "x"
  bool is_private;                         // neither text nor ps.NAME has it
  bool keeps_whole;                        // integers give an integer

  // A composite is this text in its parameters. It has no node, and needs at most `real`.
  const char *definition;

  // At a point. Give `real` for a function of one real that needs no primes, or else `value`.
  double (*real)(double x);
  double (*value)(const ps_point_call *call);
  double (*slope)(const ps_point_call *call);

  // Over intervals. `slopes` must bound every difference quotient where there is no trouble.
  ps_interval (*range)(ps_interval_call *call);
  ps_interval (*slopes)(const ps_interval_call *call);

  // The rest may be NULL.

  // The slopes between two points, given the ranges of their mean and their difference.
  ps_interval (*secants)(ps_interval mean, ps_interval difference);
  // Where argument k can lie, given that the value lies in y.
  ps_interval (*preimage)(const ps_interval_call *call);
  // Sets y, if it can tell more than `range` does.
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
  return 1 + (function->parameters[1] != NULL) + (function->parameters[2] != NULL);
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
