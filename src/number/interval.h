// Interval arithmetic. The processor keeps rounding to nearest, and each end is then moved
// outward by at least one unit in the last place. Sums that give 0 and products with 0 stay exact.
#ifndef PS_NUMBER_INTERVAL_H
#define PS_NUMBER_INTERVAL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

// The reals from lo to hi. An infinite end means unbounded; lo > hi means empty. Never NaN.
// The arithmetic wants operands that are not empty.
typedef struct {
  double lo, hi;
} ps_interval;

// What may go wrong with an operation somewhere in its operands' ranges, as a set of bits.
typedef enum {
  PS_SMOOTH = 0,      // defined and continuous throughout
  PS_DOMAIN_EDGE = 1, // it may be undefined, as sqrt across 0
  PS_JUMP = 2,        // it may be discontinuous, as floor at an integer
  PS_POLE = 7,        // both, and unbounded, as 1/x or log at 0
} ps_trouble;

#define PS_ALL_REALS ((ps_interval){-INFINITY, INFINITY})
#define PS_NOT_NEGATIVE ((ps_interval){0, INFINITY})
#define PS_EMPTY ((ps_interval){INFINITY, -INFINITY})
#define PS_PI_RANGE ((ps_interval){0x1.921fb54442d18p+1, 0x1.921fb54442d19p+1})

static inline void ps_note_trouble(ps_trouble *all, ps_trouble trouble) {
  *all = (ps_trouble)(*all | trouble);
}

// Unlike fmin and fmax, these compile to one instruction.
static inline double ps_min(double a, double b) { return a < b ? a : b; }
static inline double ps_max(double a, double b) { return a > b ? a : b; }

static inline double ps_clamp(double x, double lo, double hi) { return ps_min(ps_max(x, lo), hi); }

static inline double ps_down(double x) {
  x = ps_min(x, DBL_MAX);
  return x - fabs(x) * DBL_EPSILON;
}
static inline double ps_up(double x) { return -ps_down(-x); }

static inline ps_interval ps_just(double x) { return (ps_interval){x, x}; }
static inline bool ps_is_empty(ps_interval x) { return x.lo > x.hi; }
static inline bool ps_holds(ps_interval x, double point) { return x.lo <= point && point <= x.hi; }
static inline bool ps_within(ps_interval x, ps_interval y) { return y.lo <= x.lo && x.hi <= y.hi; }
static inline double ps_width(ps_interval x) { return x.hi - x.lo; }
static inline double ps_magnitude(ps_interval x) { return ps_max(-x.lo, x.hi); }
static inline double ps_between(ps_interval x, double fraction) {
  return ps_clamp((1 - fraction) * x.lo + fraction * x.hi, x.lo, x.hi);
}
static inline double ps_middle(ps_interval x) { return ps_between(x, 0.5); }

static inline ps_interval ps_meet(ps_interval x, ps_interval y) {
  return (ps_interval){ps_max(x.lo, y.lo), ps_min(x.hi, y.hi)};
}
static inline ps_interval ps_hull(ps_interval x, ps_interval y) {
  if (ps_is_empty(x)) return y;
  return ps_is_empty(y) ? x : (ps_interval){ps_min(x.lo, y.lo), ps_max(x.hi, y.hi)};
}

static inline ps_interval ps_from_integers(int64_t first, int64_t last) {
  double lo = (double)first, hi = (double)last;
  return (ps_interval){fabs(lo) < 0x1p53 ? lo : ps_down(lo), fabs(hi) < 0x1p53 ? hi : ps_up(hi)};
}

static inline ps_interval ps_negated(ps_interval x) { return (ps_interval){-x.hi, -x.lo}; }
static inline ps_interval ps_absolute(ps_interval x) {
  return (ps_interval){ps_max(0, ps_max(x.lo, -x.hi)), ps_magnitude(x)};
}
static inline ps_interval ps_sum(ps_interval x, ps_interval y) {
  return (ps_interval){ps_down(x.lo + y.lo), ps_up(x.hi + y.hi)};
}
static inline ps_interval ps_difference(ps_interval x, ps_interval y) {
  return ps_sum(x, ps_negated(y));
}

static inline double ps_product_down(double a, double b) {
  double product = a * b;
  if (fabs(product) > DBL_MIN) return ps_down(product);
  return a == 0 || b == 0 || (a > 0) == (b > 0) ? 0 : -2 * DBL_MIN;
}
static inline double ps_product_up(double a, double b) { return -ps_product_down(-a, b); }

static inline ps_interval ps_scaled(ps_interval x, double factor) {
  if (factor < 0) x = (ps_interval){x.hi, x.lo};
  return (ps_interval){ps_product_down(x.lo, factor), ps_product_up(x.hi, factor)};
}

// For ends at 0 or infinity. The others need no branch on their signs, which would be mispredicted.
ps_interval ps_careful_product(ps_interval x, ps_interval y);

static inline ps_interval ps_product(ps_interval x, ps_interval y) {
  double a = x.lo * y.lo, b = x.lo * y.hi, c = x.hi * y.lo, d = x.hi * y.hi;
  double lo = ps_min(ps_min(a, b), ps_min(c, d)), hi = ps_max(ps_max(a, b), ps_max(c, d));
  if (ps_min(fabs(lo), fabs(hi)) > DBL_MIN && fabs((a + b) + (c + d)) <= DBL_MAX)
    return (ps_interval){lo - fabs(lo) * DBL_EPSILON, hi + fabs(hi) * DBL_EPSILON};
  return ps_careful_product(x, y);
}

// The middle; or, of a range that spans many powers of two beyond 1, the middle of those.
double ps_middle_by_size(ps_interval x);

// Allows for a relative error in both ends, and for underflow.
ps_interval ps_widened(ps_interval x, double relative_error);
// The ends as libm computed them: allows 4 units in the last place, where glibc documents 1.
ps_interval ps_from_libm(double lo, double hi);
// The parts of x whose absolute value lies in `size`.
ps_interval ps_with_absolute(ps_interval x, ps_interval size);

ps_interval ps_quotient(ps_interval x, ps_interval y, ps_trouble *trouble);
ps_interval ps_reciprocal(ps_interval x); // every real if x holds 0
ps_interval ps_whole_power(ps_interval x, int n);
ps_interval ps_square_root(ps_interval x, ps_trouble *trouble);
ps_interval ps_exponential(ps_interval x);
ps_interval ps_logarithm(ps_interval x, ps_trouble *trouble);
// As C's pow: a negative base needs an integer exponent, and 0^0 is 1.
ps_interval ps_power(ps_interval x, ps_interval y, ps_trouble *trouble);

// What is left of x, given that x * y, or x^n, lies in `result`.
ps_interval ps_factor_preimage(ps_interval x, ps_interval y, ps_interval result);
ps_interval ps_whole_power_preimage(ps_interval x, int n, ps_interval result);
// The same for x and for y, given that x^y does.
ps_interval ps_base_preimage(ps_interval x, ps_interval y, ps_interval result);
ps_interval ps_exponent_preimage(ps_interval x, ps_interval y, ps_interval result);

#endif
