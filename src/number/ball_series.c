// Elementary functions of balls. Each makes its argument small by an identity and sums a series.
// All of that is ball arithmetic, so only the series' tails need bounds of their own.
#include "number/ball.h"

enum {
  SMALL = 8,       // series start below 2^-SMALL, which balances their terms against the reduction
  GUARD = 32,      // bits, against the rounding of a thousand terms
  MAX_BITS = 8192, // a series then takes some milliseconds
  MAX_EXP_ORDER = 24 // past this, an exponential has no exponent that a ball can hold
};

// Raises the precision, and returns the one to go back to.
static int work_harder(ps_precision *p, int extra) {
  int bits = p->bits;
  p->bits = (bits < MAX_BITS ? bits : MAX_BITS) + GUARD + extra;
  return bits;
}

static ps_ball one(ps_precision *p) { return ps_ball_integer(p, 1); }
static ps_ball divided(ps_precision *p, ps_ball a, int n) {
  return ps_ball_quotient(p, a, ps_ball_integer(p, n));
}

// Once the terms fall by half or more each, those from `term` on are less than twice it.
static bool add_term(ps_precision *p, ps_ball *sum, ps_ball term) {
  bool is_last = term.digits.size == 0 || ps_ball_order(term) < ps_ball_order(*sum) - p->bits ||
                 p->arena.failed;
  *sum = is_last ? ps_ball_widened(*sum, 2 * ps_ball_above(term)) : ps_ball_sum(p, *sum, term);
  return !is_last;
}

// The odd terms of the exponential series: sinh x, or with `alternate` sin x. For |x| <= 1.
static ps_ball sine_series(ps_precision *p, ps_ball x, bool alternate) {
  ps_ball square = ps_ball_product(p, x, x), term = x, sum = x;
  square.negative = alternate;
  int k = 1;
  do {
    term = divided(p, ps_ball_product(p, term, square), (k + 1) * (k + 2));
    k += 2;
  } while (add_term(p, &sum, term));
  return sum;
}

// atanh x, or with `alternate` atan x. For |x| <= 1/2.
static ps_ball arc_series(ps_precision *p, ps_ball x, bool alternate) {
  ps_ball square = ps_ball_product(p, x, x), power = x, sum = x;
  square.negative = alternate;
  int k = 1;
  do {
    power = ps_ball_product(p, power, square);
    k += 2;
  } while (add_term(p, &sum, divided(p, power, k)));
  return sum;
}

static ps_ball hypotenuse(ps_precision *p, ps_ball x) {
  return ps_ball_sqrt(p, ps_ball_sum(p, one(p), ps_ball_product(p, x, x)));
}

static int halvings_of(ps_ball x) {
  return x.digits.size > 0 && ps_ball_order(x) > -SMALL ? ps_ball_order(x) + SMALL : 0;
}

// By Machin's formula. Its length follows the precision alone, so that no result depends on what
// was asked before.
ps_ball ps_ball_pi(ps_precision *p) {
  int bits = work_harder(p, 0), wanted = (p->bits / 256 + 1) * 256;
  if (p->pi_bits != wanted) {
    p->bits = wanted;
    ps_ball fifth = arc_series(p, divided(p, one(p), 5), true),
            rest = arc_series(p, divided(p, one(p), 239), true);
    ps_arena_empty(&p->pi_arena);
    p->pi = ps_ball_copy(
        &p->pi_arena, ps_ball_difference(p, ps_ball_shifted(fifth, 4), ps_ball_shifted(rest, 2)));
    p->arena.failed |= p->pi_arena.failed;
    p->pi_bits = p->arena.failed ? 0 : wanted;
  }
  p->bits = bits;
  return ps_ball_copy(&p->arena, p->pi);
}

ps_ball ps_ball_number(ps_precision *p, ps_number a) {
  if (a.kind == PS_UNDEFINED) return PS_UNKNOWN_BALL;
  if (a.kind == PS_INEXACT) return ps_ball_interval(p, a.range);
  ps_ball exact = ps_ball_rational(p, a.exact);
  if (a.kind == PS_PI_MULTIPLE) return ps_ball_product(p, exact, ps_ball_pi(p));
  if (a.kind == PS_RATIONAL) return exact;
  ps_ball root = ps_ball_sqrt(p, ps_ball_absolute(exact));
  return exact.negative ? ps_ball_negated(root) : root;
}

ps_ball ps_ball_exp(ps_precision *p, ps_ball a) {
  if (ps_ball_sign(a) < 0 && ps_ball_below(a) > -logl(LDBL_MIN) + 1)
    return (ps_ball){.radius = LDBL_MIN};
  if (!ps_ball_is_known(a) || ps_ball_order(a) > MAX_EXP_ORDER) return PS_UNKNOWN_BALL;
  int halvings = halvings_of(a), bits = work_harder(p, halvings);
  ps_ball sinh = sine_series(p, ps_ball_shifted(ps_ball_middle(a), -halvings), false);
  ps_ball y = ps_ball_sum(p, sinh, hypotenuse(p, sinh));
  for (int i = 0; i < halvings; i++) y = ps_ball_product(p, y, y);
  p->bits = bits;
  // For r <= 1, e^r - 1 <= r + r^2; beyond, the factor 2 covers any error of libm's.
  long double growth = a.radius <= 1 ? a.radius * (1 + a.radius) : 2 * expl(a.radius);
  return a.radius > 0 ? ps_ball_widened(y, growth * ps_ball_above(y) + LDBL_MIN) : y;
}

ps_ball ps_ball_log(ps_precision *p, ps_ball a) {
  if (ps_ball_sign(a) <= 0) return PS_UNKNOWN_BALL;
  int roots = 0, bits = work_harder(p, GUARD);
  ps_ball x = ps_ball_middle(a), excess = ps_ball_difference(p, x, one(p));
  for (; halvings_of(excess) > 0 && !p->arena.failed; roots++) {
    x = ps_ball_sqrt(p, x);
    excess = ps_ball_difference(p, x, one(p));
  }
  ps_ball ratio = ps_ball_quotient(p, excess, ps_ball_sum(p, x, one(p)));
  ps_ball y = ps_ball_above(ratio) < 0.5L ? ps_ball_shifted(arc_series(p, ratio, false), roots + 1)
                                          : PS_UNKNOWN_BALL;
  p->bits = bits;
  return a.radius > 0 ? ps_ball_widened(y, a.radius / ps_ball_below(a) + LDBL_MIN) : y;
}

// sin(a + quarters pi/2).
static ps_ball sine(ps_precision *p, ps_ball a, int quarters) {
  int order = ps_ball_order(a) > 0 ? ps_ball_order(a) : 0;
  if (!ps_ball_is_known(a)) return a;
  if (order > MAX_BITS || a.radius > 1) return (ps_ball){.radius = 1};
  if (ps_ball_is_zero(a)) return ps_ball_integer(p, quarters);
  int bits = work_harder(p, order);
  ps_ball x = ps_ball_middle(a), turns = {0};
  if (quarters == 1 || order > 1) { // x goes to within pi/2 of 0, by half turns
    ps_ball pi = ps_ball_pi(p), half = ps_ball_double(p, 0.5);
    if (quarters == 1) x = ps_ball_sum(p, x, ps_ball_shifted(pi, -1));
    turns = ps_ball_floor(p, ps_ball_middle(ps_ball_sum(p, ps_ball_quotient(p, x, pi), half)));
    x = ps_ball_difference(p, x, ps_ball_product(p, turns, pi));
  }
  int triplings = 2 * halvings_of(x) / 3, divisor = 1;
  ps_ball y = (ps_ball){.radius = 1};
  if (ps_ball_above(x) < 4 && !p->arena.failed) {
    for (int i = 0; i < triplings; i++) divisor *= 3;
    y = sine_series(p, divided(p, x, divisor), true);
    for (int i = 0; i < triplings; i++) { // sin 3x = sin x (3 - 4 sin^2 x)
      ps_ball square = ps_ball_shifted(ps_ball_product(p, y, y), 2);
      y = ps_ball_product(p, y, ps_ball_difference(p, ps_ball_integer(p, 3), square));
    }
  }
  p->bits = bits;
  bool is_odd = turns.digits.size > 0 && turns.exponent + ps_natural_twos(turns.digits) == 0;
  return ps_ball_widened(is_odd ? ps_ball_negated(y) : y, a.radius);
}

ps_ball ps_ball_sin(ps_precision *p, ps_ball a) { return sine(p, a, 0); }
ps_ball ps_ball_cos(ps_precision *p, ps_ball a) { return sine(p, a, 1); }

ps_ball ps_ball_atan(ps_precision *p, ps_ball a) {
  if (!ps_ball_is_known(a)) return a;
  int halvings = 0, bits = work_harder(p, 0);
  ps_ball x = ps_ball_middle(a);
  for (; halvings_of(x) > 0 && !p->arena.failed; halvings++)
    x = ps_ball_quotient(p, x, ps_ball_sum(p, one(p), hypotenuse(p, x)));
  ps_ball y = ps_ball_above(x) < 0.5L ? ps_ball_shifted(arc_series(p, x, true), halvings)
                                      : (ps_ball){.radius = 2};
  p->bits = bits;
  long double least = ps_ball_below(a);
  return a.radius > 0 ? ps_ball_widened(y, a.radius / (1 + least * least) + 2 * LDBL_MIN) : y;
}

ps_ball ps_ball_power(ps_precision *p, ps_ball a, ps_ball b) {
  int twos = b.exponent + ps_natural_twos(b.digits);
  bool is_whole = b.radius == 0 && (b.digits.size == 0 || twos >= 0);
  if (is_whole && ps_ball_order(b) < 64) {
    uint64_t n = (uint64_t)ps_natural_low_bits(ps_natural_shift(&p->arena, b.digits, b.exponent));
    ps_ball power = ps_ball_whole_power(p, a, n);
    return b.negative ? ps_ball_quotient(p, one(p), power) : power;
  }
  if (ps_ball_is_zero(a)) return ps_ball_sign(b) > 0 ? a : PS_UNKNOWN_BALL;
  ps_ball base = is_whole ? ps_ball_absolute(a) : a;
  ps_ball power = ps_ball_exp(p, ps_ball_product(p, b, ps_ball_log(p, base)));
  return is_whole && a.negative && twos == 0 ? ps_ball_negated(power) : power;
}
