// Numbers from a script, as constants on the tape.
#include <stdio.h>
#include <stdlib.h>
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

static ps_rational times_power_of_ten(ps_arena *arena, ps_rational whole, int exponent) {
  ps_rational scale = ps_rational_power(arena, ps_integer(10), (uint64_t)llabs(exponent));
  return (exponent < 0 ? ps_rational_quotient : ps_rational_product)(arena, whole, scale);
}

ps_status ps_tape_decimal(ps_tape *tape, const char *digits, int exponent, int *node) {
  digits += strspn(digits, "0");
  size_t count = strlen(digits);
  if (((double)count + fabs((double)exponent)) * log2(10) > PS_MAX_BITS) return PS_OUT_OF_RANGE;
  ps_arena *arena = &tape->builder->arithmetic.arena;
  return store_exact(tape, PS_RATIONAL,
                     times_power_of_ten(arena, read_digits(arena, digits, count), exponent), node);
}

// A double may have been written in several ways, and the one that takes the fewest bits is the
// likeliest. A computed double has a reading of b bits by chance once in about 2^(52 - b).
typedef struct {
  double bits; // infinite if there is no such reading
  int64_t top, bottom;
  int exponent; // of ten
} reading;

// Past these many bits, a reading is too likely to be chance.
enum { LONGEST_BINARY = 41, LONGEST_DECIMAL = 37, LONGEST_FRACTION = 36, LONGEST_PI_MULTIPLE = 22 };
enum {
  BINARY_HANDICAP = 8
}; // people write decimals hundreds of times as often as binary fractions

// A double that has no plain reading is the result of a few operations, each of which rounds.
static const double COMPUTED_ERROR = 16 * DBL_EPSILON;

static const reading no_reading = {.bits = INFINITY};

static double binary_bits(double size) {
  int exponent;
  return 53 - __builtin_ctzll((uint64_t)ldexp(frexp(size, &exponent), 53));
}

// Any decimal of up to 15 digits comes back from its double, whatever the locale's point is.
static reading as_decimal(double size) {
  char text[64];
  if (snprintf(text, sizeof text, "%.14e", size) < 0 || strtod(text, NULL) != size)
    return no_reading;
  const char *mark = strrchr(text, 'e');
  reading found = {.bottom = 1, .exponent = (int)strtol(mark + 1, NULL, 10) - 14};
  for (const char *c = text; c < mark; c++)
    if (*c >= '0' && *c <= '9') found.top = 10 * found.top + (*c - '0');
  for (; found.top % 10 == 0; found.top /= 10) found.exponent++;
  found.bits = log2((double)found.top);
  return found;
}

// The first convergent of size / unit that is near enough, and no longer than `longest`.
static reading as_fraction(double size, double unit, double tolerance, int longest) {
  double limit = ldexp(1, longest), top = 1, bottom = 0, earlier_top = 0, earlier_bottom = 1;
  for (double rest = size / unit; rest <= limit;) {
    double term = floor(rest);
    double next_top = term * top + earlier_top, next_bottom = term * bottom + earlier_bottom;
    earlier_top = top, earlier_bottom = bottom;
    top = next_top, bottom = next_bottom;
    if (top * bottom > limit) break;
    if (fabs(top * unit / bottom - size) <= tolerance * size)
      return (reading){log2(top * bottom), (int64_t)top, (int64_t)bottom, 0};
    rest = 1 / (rest - term);
  }
  return no_reading;
}

static ps_rational value_of(ps_arena *arena, reading r, double sign) {
  ps_rational fraction =
      ps_rational_quotient(arena, ps_integer(sign < 0 ? -r.top : r.top), ps_integer(r.bottom));
  return times_power_of_ten(arena, fraction, r.exponent);
}

static ps_number read_float(ps_arena *arena, double value) {
  double size = fabs(value), binary = size == 0 ? 0 : binary_bits(size);
  if (size <= 0x1p53 && size == floor(size)) return ps_exactly(ps_integer((int64_t)value));
  // A multiple of pi takes several roundings, in any order.
  reading best = as_fraction(size, M_PI, 1.5 * DBL_EPSILON, LONGEST_PI_MULTIPLE);
  reading decimal = as_decimal(size), fraction = as_fraction(size, 1, 0, LONGEST_FRACTION);
  ps_number number = {.kind = PS_PI_MULTIPLE};
  if (fraction.bits < best.bits) best = fraction, number.kind = PS_RATIONAL;
  if (decimal.bits < best.bits) best = decimal, number.kind = PS_RATIONAL;
  if (best.bits < INFINITY && (best.bits <= LONGEST_DECIMAL || binary <= LONGEST_BINARY))
    number.exact = value_of(arena, best, value);
  if (binary <= LONGEST_BINARY) {
    ps_rational itself = ps_rational_from_double(arena, value);
    if (binary + BINARY_HANDICAP <= best.bits || ps_rational_equal(itself, number.exact))
      return ps_exactly(itself);
  }
  return best.bits <= LONGEST_DECIMAL ? number
                                      : ps_somewhere_in(ps_widened(ps_just(value), COMPUTED_ERROR));
}

ps_status ps_tape_float(ps_tape *tape, double value, int *node) {
  return ps_tape_store_constant(tape, read_float(&tape->builder->arithmetic.arena, value), value,
                                node);
}
