// The functions that every spline offers, and their values where the spline is known.
#ifndef PS_SPLINE_FUNCTIONS_H
#define PS_SPLINE_FUNCTIONS_H

#include "base/lanes.h"
#include "spline/parabola.h"
#include "spline/sine.h"

typedef enum {
  PS_SPLINE_P,
  PS_SPLINE_DP,
  PS_SPLINE_SIN,
  PS_SPLINE_COS,
  PS_SPLINE_TAN,
  PS_SPLINE_EXP_NEG,
  PS_SPLINE_LOG,
  PS_SPLINE_PINV,
  PS_SPLINE_DPINV,
} ps_spline_function;

static inline bool ps_is_inverse(ps_spline_function f) { return f >= PS_SPLINE_PINV; }

PS_INLINE double ps_function_of_point(ps_spline_function f, ps_point at) {
  switch (f) {
  case PS_SPLINE_DP: return at.slope;
  case PS_SPLINE_SIN: return ps_sine(at.whole, at.part, 0);
  case PS_SPLINE_COS: return ps_sine(at.whole, at.part, 1);
  case PS_SPLINE_TAN: return ps_sine(at.whole, at.part, 0) / ps_sine(at.whole, at.part, 1);
  case PS_SPLINE_EXP_NEG: return exp(-(at.whole + at.part));
  case PS_SPLINE_LOG: return log(at.whole + at.part);
  default: return at.whole + at.part;
  }
}

PS_INLINE double ps_function_of_preimage(ps_spline_function f, ps_preimage at) {
  return f == PS_SPLINE_PINV ? at.x : 1 / at.slope;
}

PS_INLINE bool ps_table_answers(const ps_table *table, ps_spline_function f, double x) {
  return ps_is_inverse(f) ? ps_table_has_value(table, x) : ps_table_has_index(table, x);
}

// The parabolic spline's function, where the table answers.
PS_INLINE double ps_from_table(const ps_table *table, ps_spline_function f, double x) {
  if (ps_is_inverse(f))
    return ps_function_of_preimage(f, ps_parabola_inverse(ps_table_gap_around(table, x), x));
  return ps_function_of_point(f, ps_parabola(ps_table_gap_at(table, x), x));
}

#endif
