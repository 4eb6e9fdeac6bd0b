// The prime splines on the whole real line: x + 1 at first, then exact up to a last knot, then
// Cipolla's asymptote, sewn on with a continuous slope.
#ifndef PS_SPLINE_SPLINE_H
#define PS_SPLINE_SPLINE_H

#include "primes/primes.h"
#include "spline/asymptote.h"
#include "spline/functions.h"

typedef struct {
  bool cubic;
  // From the last knot. Its length is no real gap, but the one that gives the asymptote's slope
  // in its middle, where the asymptote takes over.
  ps_gap last;
  double asymptote_at_joint;
} ps_spline;

// The spline through the first `count` primes, count >= 3, the last of which is `prime`.
ps_spline ps_fixed_spline(bool cubic, int64_t count, int64_t prime);

// The spline that is exact while p(x) < 2^53.
ps_spline ps_exact_spline(bool cubic);

ps_point ps_spline_at(const ps_spline *spline, ps_cursor *cursor, double x);
ps_preimage ps_spline_inverse(const ps_spline *spline, ps_cursor *cursor, double y);
double ps_spline_value(const ps_spline *spline, ps_cursor *cursor, ps_spline_function f, double x);

// As ps_spline_at, but level wherever x is not the inverse of the cubic's value. So it never falls.
ps_point ps_spline_envelope(const ps_spline *spline, ps_cursor *cursor, double x);

// The exact parabolic spline.
double ps_p(ps_cursor *cursor, double x);
double ps_dp(ps_cursor *cursor, double x);
double ps_d2p(ps_cursor *cursor, double x); // from the right at joints
double ps_pinv(ps_cursor *cursor, double y);
double ps_dpinv(ps_cursor *cursor, double y);
double ps_sin_p(ps_cursor *cursor, double x);
double ps_cos_p(ps_cursor *cursor, double x);
double ps_tan_p(ps_cursor *cursor, double x);

#endif
