// The traceable functions of one real. Each is defined once, with all that the tape asks of it.
#ifndef PS_EXPR_FUNCTION_H
#define PS_EXPR_FUNCTION_H

#include "number/number.h"
#include "spline/spline.h"

typedef struct {
  const char *name;

  // At a point. Give `value`, or `value_with_primes` if the cursor is needed.
  double (*value)(double x);
  double (*value_with_primes)(ps_cursor *cursor, double x);
  double (*slope)(ps_cursor *cursor, double x, double value);

  // Over an interval. `slopes` must bound every difference quotient where there is no trouble.
  ps_interval (*range)(ps_cursor *cursor, ps_interval x, ps_trouble *trouble);
  ps_interval (*slopes)(ps_cursor *cursor, ps_interval x, ps_interval range);

  // The rest may be NULL.

  // The slopes between two points, given the ranges of their mean and their difference.
  ps_interval (*secants)(ps_interval mean, ps_interval difference);
  // What is left of x, given that the value lies in y.
  ps_interval (*preimage)(ps_cursor *cursor, ps_interval x, ps_interval y);
  // Replaces x by its value, if that can be told exactly.
  bool (*exact)(ps_cursor *cursor, ps_arithmetic *arithmetic, ps_number *x);
  // The value at p(x), for a function that would magnify the rounding of p(x).
  double (*value_at_p)(ps_cursor *cursor, double x);
} ps_function;

extern const ps_function ps_function_abs, ps_function_sqrt, ps_function_exp, ps_function_log,
    ps_function_li, ps_function_Li, ps_function_R;
extern const ps_function ps_function_sin, ps_function_cos, ps_function_tan, ps_function_sinpi;
extern const ps_function ps_function_p, ps_function_dp, ps_function_pinv, ps_function_dpinv;

const ps_function *ps_function_at(int index);

// For `exact`: replaces x by `value` if it is the integer `argument`.
static inline bool ps_known_value(ps_number *x, int64_t argument, int64_t value) {
  if (!ps_number_is(*x, argument)) return false;
  *x = ps_exactly(ps_integer(value));
  return true;
}

#endif
