// Ball arithmetic: a binary float of any length, and a bound on its distance from the true value.
// A finite radius also promises that the operations behind it are defined throughout their balls.
#ifndef PS_NUMBER_BALL_H
#define PS_NUMBER_BALL_H

#include "number/number.h"

// The middle is +-digits * 2^exponent. Zeroed, it is exactly 0.
typedef struct {
  long double radius; // for its range of exponents; INFINITY if nothing is known
  ps_natural digits;
  int exponent;
  bool negative;
} ps_ball;

// Results have middles of `bits` bits, and live in `arena`. It starts zeroed, but for `bits`.
typedef struct {
  ps_arena arena;
  int bits;
  ps_arena pi_arena;
  ps_ball pi; // the last that was computed
  int pi_bits;
} ps_precision;

void ps_precision_free(ps_precision *precision);

#define PS_UNKNOWN_BALL ((ps_ball){.radius = INFINITY})

static inline bool ps_ball_is_known(ps_ball a) { return a.radius < INFINITY; }
static inline bool ps_ball_is_zero(ps_ball a) { return a.digits.size == 0 && a.radius == 0; }
static inline ps_ball ps_ball_middle(ps_ball a) { return a.radius = 0, a; }
static inline ps_ball ps_ball_negated(ps_ball a) { return a.negative = !a.negative, a; }
static inline ps_ball ps_ball_absolute(ps_ball a) { return a.negative = false, a; }

// A nonzero middle is below 2^this in size, and at least half of that.
static inline int ps_ball_order(ps_ball a) { return a.exponent + ps_natural_bits(a.digits); }

long double ps_ball_above(ps_ball a); // bounds on the absolute value
long double ps_ball_below(ps_ball a);
int ps_ball_sign(ps_ball a); // 0 if the ball holds 0
double ps_ball_value(ps_ball a);
ps_interval ps_ball_range(ps_ball a); // a single point if the ball is exactly a double
ps_ball ps_ball_widened(ps_ball a, long double error);
ps_ball ps_ball_shifted(ps_ball a, int bits); // times 2^bits
ps_ball ps_ball_copy(ps_arena *arena, ps_ball a);

ps_ball ps_ball_integer(ps_precision *p, int64_t n);
ps_ball ps_ball_double(ps_precision *p, double x);
ps_ball ps_ball_interval(ps_precision *p, ps_interval x);
ps_ball ps_ball_rational(ps_precision *p, ps_rational a);

ps_ball ps_ball_sum(ps_precision *p, ps_ball a, ps_ball b);
ps_ball ps_ball_product(ps_precision *p, ps_ball a, ps_ball b);
ps_ball ps_ball_quotient(ps_precision *p, ps_ball a, ps_ball b);
ps_ball ps_ball_whole_power(ps_precision *p, ps_ball a, uint64_t n);
ps_ball ps_ball_sqrt(ps_precision *p, ps_ball a);
ps_ball ps_ball_floor(ps_precision *p, ps_ball a); // exact, or unknown if it steps within the ball

static inline ps_ball ps_ball_difference(ps_precision *p, ps_ball a, ps_ball b) {
  return ps_ball_sum(p, a, ps_ball_negated(b));
}

// ball_series.c
ps_ball ps_ball_pi(ps_precision *p);
ps_ball ps_ball_number(ps_precision *p, ps_number a);
ps_ball ps_ball_exp(ps_precision *p, ps_ball a);
ps_ball ps_ball_log(ps_precision *p, ps_ball a);
ps_ball ps_ball_sin(ps_precision *p, ps_ball a);
ps_ball ps_ball_cos(ps_precision *p, ps_ball a);
ps_ball ps_ball_atan(ps_precision *p, ps_ball a);
// As C's pow: a negative base needs an integer exponent, and 0^0 is 1.
ps_ball ps_ball_power(ps_precision *p, ps_ball a, ps_ball b);

#endif
