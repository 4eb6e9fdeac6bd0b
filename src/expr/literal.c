// Numbers from a script, as constants on the tape.
#include <string.h>

#include "expr/builder.h"

static ps_status store_exact(ps_tape *tape, ps_number_kind kind, ps_rational exact, int *node) {
  ps_number number = {.kind = kind, .exact = exact};
  return ps_tape_store_constant(tape, number, ps_number_value(number), node);
}

ps_status ps_tape_integer(ps_tape *tape, int64_t value, int *node) {
  return store_exact(tape, PS_RATIONAL, ps_integer(value), node);
}

ps_status ps_tape_pi(ps_tape *tape, int *node) {
  return store_exact(tape, PS_PI_MULTIPLE, ps_integer(1), node);
}

ps_status ps_tape_datum(ps_tape *tape, int k, int *node) {
  return ps_tape_store(tape, (ps_node){.op = PS_UNKNOWN, tape->unknown_count + k, 0}, node);
}

// Halving the text keeps the arena's use near linear.
static ps_rational read_digits(ps_arena *arena, const char *digits, size_t count) {
  if (count <= 18) {
    int64_t value = 0;
    for (size_t i = 0; i < count; i++) value = 10 * value + (digits[i] - '0');
    return ps_integer(value);
  }
  size_t low = count / 2;
  ps_rational high = ps_rational_product(arena, read_digits(arena, digits, count - low),
                                         ps_rational_power(arena, ps_integer(10), low));
  return ps_rational_sum(arena, high, read_digits(arena, digits + count - low, low));
}

ps_status ps_tape_decimal(ps_tape *tape, const char *digits, int exponent, int *node) {
  digits += strspn(digits, "0");
  size_t count = strlen(digits);
  double places = fabs((double)exponent);
  if (((double)count + places) * log2(10) > PS_MAX_BITS) return PS_OUT_OF_RANGE;
  ps_arena *arena = &tape->builder->arithmetic.arena;
  ps_rational whole = read_digits(arena, digits, count);
  ps_rational scale = ps_rational_power(arena, ps_integer(10), (uint64_t)places);
  return store_exact(tape, PS_RATIONAL,
                     exponent < 0 ? ps_rational_quotient(arena, whole, scale)
                                  : ps_rational_product(arena, whole, scale),
                     node);
}

// Is `value` what (top / bottom) * unit rounds to, for a convergent with top * bottom <= limit?
// A random double passes with a chance of about limit / 2^52.
static bool is_rounded_fraction(ps_arena *arena, double value, double unit, double limit,
                                ps_rational *fraction) {
  double top = 1, bottom = 0, earlier_top = 0, earlier_bottom = 1;
  for (double rest = fabs(value) / unit; rest <= limit;) {
    double term = floor(rest);
    double next_top = term * top + earlier_top, next_bottom = term * bottom + earlier_bottom;
    earlier_top = top, earlier_bottom = bottom;
    top = next_top, bottom = next_bottom;
    if (top * bottom > limit) break;
    if (top * unit / bottom == fabs(value) || top / bottom * unit == fabs(value)) {
      *fraction = ps_rational_quotient(arena, ps_integer((int64_t)copysign(top, value)),
                                       ps_integer((int64_t)bottom));
      return true;
    }
    rest = 1 / (rest - term);
  }
  return false;
}

// Is `value` what a decimal of at most 10 digits rounds to?
static bool is_short_decimal(ps_arena *arena, double value, ps_rational *decimal) {
  int places = 9 - (int)floor(log10(fabs(value)));
  if (places < 1 || places > 22) return false; // only then is the power of ten exact
  double scale = pow(10, places), digits = round(value * scale);
  if (digits / scale != value) return false;
  *decimal = ps_rational_quotient(arena, ps_integer((int64_t)digits),
                                  ps_rational_power(arena, ps_integer(10), (uint64_t)places));
  return true;
}

// An integer that cannot have been rounded, or a double that leaves its last 12 bits unused.
static bool is_plainly_exact(double value) {
  int exponent;
  double head = ldexp(frexp(value, &exponent), 41);
  return head == floor(head) || (fabs(value) <= 0x1p53 && value == floor(value));
}

ps_status ps_tape_float(ps_tape *tape, double value, int *node) {
  ps_arena *arena = &tape->builder->arithmetic.arena;
  ps_number number = {.kind = PS_RATIONAL};
  if (is_plainly_exact(value)) {
    number.exact = ps_rational_from_double(arena, value);
  } else if (is_rounded_fraction(arena, value, M_PI, 0x1p12, &number.exact)) {
    number.kind = PS_PI_MULTIPLE;
  } else if (!is_short_decimal(arena, value, &number.exact) &&
             !is_rounded_fraction(arena, value, 1, 0x1p36, &number.exact)) {
    number = ps_somewhere_in(ps_widened(ps_just(value), 16 * DBL_EPSILON));
  }
  return ps_tape_store_constant(tape, number, value, node);
}
